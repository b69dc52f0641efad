// eslint-plugin-prettier runs Prettier in a thread, which takes longer to start than all the rest of
// a warm run. That thread is kept, and watches what it depends on just as a warm Prettier does.

import { pathToFileURL } from 'node:url';
import threads from 'node:worker_threads';
import type { Request, WarmToolEvent } from '../../protocol.js';
import type { DependencyTracker } from './dependency-tracker.js';

/** What the thread finds under `workerData.hookd`. */
export interface ThreadSetup {
  /** It gets each later request here, and answers `started` or `stale`. */
  port: threads.MessagePort;
  /** The URL of the plugin's own module. */
  entry: string;
  request: Request;
}

const PROGRAM = new URL('prettier-thread-main.js', import.meta.url);
const ENTRY = /\/node_modules\/eslint-plugin-prettier\/worker\.m?js$/;

// These hold on to the thread, so it lasts exactly as long as they stay loaded.
const OWNERS = ['eslint-plugin-prettier', 'synckit'];

export class PrettierThread {
  readonly #tracker: DependencyTracker;
  readonly #flags: readonly string[];
  readonly #unload: (names: readonly string[]) => void;
  #thread: { worker: threads.Worker; port: threads.MessagePort } | undefined;
  #request: Request | undefined;

  /** `flags` are those that Node needs to let imports be watched. */
  constructor(
    tracker: DependencyTracker,
    flags: readonly string[],
    unload: (names: readonly string[]) => void,
  ) {
    this.#tracker = tracker;
    this.#flags = flags;
    this.#unload = unload;
  }

  /** Start the thread that `new Worker` was asked for, if it is the plugin's. */
  start(
    Worker: typeof threads.Worker,
    file: string | URL,
    options: threads.WorkerOptions = {},
  ): threads.Worker | undefined {
    const request = this.#request;
    const canBeKept =
      !this.#thread && OWNERS.every((name) => this.#tracker.packages.canBeReloaded(name));
    if (!request || !canBeKept || options.eval || !ENTRY.test(String(file))) return undefined;
    const { port1, port2 } = new threads.MessageChannel();
    const entry = (typeof file === 'string' ? pathToFileURL(file) : file).href;
    const hookd: ThreadSetup = { port: port2, entry, request };
    const worker = new Worker(PROGRAM, {
      ...options,
      execArgv: [...this.#flags, ...(options.execArgv ?? [])],
      workerData: { ...(options.workerData as object), hookd },
      transferList: [...(options.transferList ?? []), port2],
    });
    this.#thread = { worker, port: port1 };
    return worker;
  }

  /** Before a run: have the thread forget the last one, or drop it if what it depends on has changed. */
  async prepare(request: Request): Promise<void> {
    this.#request = request;
    if (!this.#thread) return;
    const { port } = this.#thread;
    port.postMessage(request);
    const answer = await new Promise<WarmToolEvent | undefined>((resolve) => {
      const settle = (event?: WarmToolEvent): void => {
        // A listener would keep the event loop going, and so the run would never end.
        port.off('message', settle).off('close', settle);
        resolve(event);
      };
      port.on('message', settle).on('close', settle);
    });
    if (answer?.type !== 'started') this.drop();
  }

  /** After a run: whether the thread may have changed a file. */
  mayHaveWritten(): boolean {
    const events: WarmToolEvent[] = [];
    for (let next; this.#thread && (next = threads.receiveMessageOnPort(this.#thread.port));) {
      events.push(next.message as WarmToolEvent);
    }
    return events.some(({ type }) => type === 'wrote');
  }

  /** The plugin will start another thread when it next needs one. */
  drop(): void {
    const thread = this.#thread;
    if (!thread) return;
    this.#thread = undefined;
    thread.port.close();
    void thread.worker.removeAllListeners('exit').terminate();
    this.#unload(OWNERS);
  }

  readonly noteUnloaded = (names: readonly string[]): void => {
    if (OWNERS.some((name) => names.includes(name))) this.drop();
  };
}
