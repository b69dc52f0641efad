import childProcess from 'node:child_process';
import Module from 'node:module';
import net from 'node:net';
import threads from 'node:worker_threads';
import { callerFile, intercept, packageOf } from './callers.js';
import type { DependencyTracker } from './dependency-tracker.js';

type Listener = (...args: unknown[]) => void;

export interface Escapes {
  /** Tidy up after a run. False if the process has to end as a cold one would. */
  settle: (finish: () => void) => boolean;
}

/** Notice the ways in which code can depend on the world, or change the process, unobserved. */
export function watchEscapes(
  tracker: DependencyTracker,
  cwd: () => string,
  onThread: () => void,
): Escapes {
  const doubt = (what: string): void =>
    tracker.doubt(`${packageOf(callerFile()) ?? 'a config or plugin'} ${what}`);
  const reachOut = (what: string) => (): void => {
    const caller = callerFile();
    if (tracker.isOwn(caller)) return;
    tracker.noteWrite();
    tracker.suspect(caller, what);
  };
  const spawns = reachOut('starts another program');
  intercept(childProcess.ChildProcess.prototype, 'spawn', spawns);
  for (const name of ['spawnSync', 'execSync', 'execFileSync']) {
    intercept(childProcess, name, spawns);
  }
  intercept(net.Socket.prototype, 'connect', reachOut('opens a connection'));
  intercept(process, 'dlopen', () => doubt('loads native code'));
  intercept(process, 'umask', (args) => args.length > 0 && doubt('changes the umask'));
  for (const name of ['register', 'registerHooks']) {
    intercept(Module, name, () => doubt('changes how modules are loaded'));
  }
  const workers: threads.Worker[] = [];
  threads.Worker = new Proxy(threads.Worker, {
    construct(target, [file, options], newTarget) {
      onThread();
      reachOut('works in a thread of its own')();
      // A thread would inherit the flags that only this process was started with.
      const args = [file, { ...options, execArgv: options?.execArgv ?? [] }];
      const worker = Reflect.construct(target, args, newTarget) as threads.Worker;
      workers.push(worker);
      return worker;
    },
  });

  const events: NodeJS.EventEmitter = process;
  const added: [event: string, Listener][] = [];
  events.on('newListener', (event: string, listener: Listener) => {
    if (tracker.isReloaded(callerFile())) added.push([event, listener]);
  });
  const home = cwd();
  return {
    settle(finish) {
      if (events.listenerCount('exit') > 0 || events.listenerCount('beforeExit') > 1) {
        doubt('waits for the process to exit');
        events.off('beforeExit', finish);
        return false;
      }
      if (cwd() !== home) doubt('changes the working directory');
      for (const [event, listener] of added.splice(0)) events.off(event, listener);
      for (const worker of workers.splice(0)) void worker.removeAllListeners('exit').terminate();
      return true;
    },
  };
}
