import childProcess from 'node:child_process';
import Module from 'node:module';
import net from 'node:net';
import threads from 'node:worker_threads';
import { callerFile, intercept } from './callers.js';
import type { DependencyTracker } from './dependency-tracker.js';
import type { PrettierThread } from './prettier-thread.js';

type Listener = (...args: unknown[]) => void;

export interface SideEffects {
  /** Tidy up after a run. False if the process has to end as a cold one would. */
  settle: (finish: () => void) => boolean;
}

interface ThreadHooks {
  /** A thread has started in which nothing is watched. */
  onThread: () => void;
  /** Starts a thread that is watched and outlives the run, if this is such a thread. */
  startKeptThread?: PrettierThread['start'];
}

/** Notice code that depends on more than files and variables, or that changes the process itself. */
export function watchSideEffects(
  tracker: DependencyTracker,
  cwd: () => string,
  { onThread, startKeptThread }: ThreadHooks,
): SideEffects {
  const markNotReusable = (what: string): void => tracker.blame(callerFile(), what);
  const sideEffect = (what: string) => (): void => {
    const caller = callerFile();
    if (tracker.isOwn(caller)) return;
    tracker.noteWrite();
    tracker.noteSideEffect(caller, what);
  };
  const spawns = sideEffect('starts another program');
  intercept(childProcess.ChildProcess.prototype, 'spawn', spawns);
  for (const name of ['spawnSync', 'execSync', 'execFileSync']) {
    intercept(childProcess, name, spawns);
  }
  intercept(net.Socket.prototype, 'connect', sideEffect('opens a connection'));
  intercept(process, 'umask', (args) => args.length > 0 && markNotReusable('changes the umask'));
  for (const name of ['register', 'registerHooks']) {
    intercept(Module, name, () => markNotReusable('changes how modules are loaded'));
  }
  const workers: threads.Worker[] = [];
  threads.Worker = new Proxy(threads.Worker, {
    construct(target, [file, options], newTarget) {
      const kept = startKeptThread?.(target, file, options);
      if (kept) return kept;
      onThread();
      sideEffect('works in a thread of its own')();
      // A thread would inherit the flags that only this process was started with.
      const args = [file, { ...options, execArgv: options?.execArgv ?? [] }];
      const worker = Reflect.construct(target, args, newTarget) as threads.Worker;
      workers.push(worker);
      return worker;
    },
  });

  const events: NodeJS.EventEmitter = process;
  const added: [event: string, Listener][] = [];
  const nodesOwn = events.listeners('exit');
  let waiter: string | undefined;
  let mover: string | undefined;
  events.on('newListener', (event: string, listener: Listener) => {
    const caller = callerFile();
    if (event === 'exit' || event === 'beforeExit') waiter = caller;
    if (tracker.isReloaded(caller)) added.push([event, listener]);
  });
  intercept(process, 'chdir', () => (mover = callerFile()));
  const home = cwd();
  return {
    settle(finish) {
      const awaitsExit = events.listeners('exit').some((listener) => !nodesOwn.includes(listener));
      if (awaitsExit || events.listenerCount('beforeExit') > 1) {
        tracker.blame(waiter, 'waits for the process to exit');
        events.off('beforeExit', finish);
        return false;
      }
      if (cwd() !== home) tracker.blame(mover, 'changes the working directory');
      for (const [event, listener] of added.splice(0)) events.off(event, listener);
      for (const worker of workers.splice(0)) void worker.removeAllListeners('exit').terminate();
      return true;
    },
  };
}
