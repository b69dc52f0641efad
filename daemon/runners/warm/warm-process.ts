import { spawn, type ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import os from 'node:os';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RunContext } from '../../system/context.js';
import { DRAIN_MS } from '../../system/process/launcher.js';
import { sendSignal, stopProcessGroup } from '../../system/process/process-tree.js';
import { EventSplitter } from './event-splitter.js';
import type { Request, WarmToolEvent } from './protocol.js';
import type { Launch } from './launch.js';

/** What became of one request. */
export interface Outcome {
  started: boolean;
  wrote: boolean;
  /** The process ended instead of answering, with `exitCode`. */
  exited: boolean;
  exitCode: number;
  /** The answer, from a process that is asked questions. */
  value?: unknown;
  written?: ReadonlyMap<string, string>;
  replaced?: ReadonlyMap<string, string>;
  notReusable?: Extract<WarmToolEvent, { type: 'not-reusable' }>;
}

/** `stdout` comes only to a request that asked for it to be separate. */
export type OnOutput = (chunk: Buffer, stream: 'output' | 'stdout') => void;

interface Exchange {
  outcome: Outcome;
  onOutput: OnOutput;
  resolve: () => void;
}

/** A warm process, which serves one request at a time. */
export class WarmProcess<Question extends object = Request> {
  /** False from the moment it is known to be going. */
  alive = true;
  memoryBytes = 0;
  /** Settles once it is gone. */
  readonly ended: Promise<void>;
  readonly #child: ChildProcess;
  #exchange: Exchange | undefined;

  constructor(context: RunContext, launch: Pick<Launch, 'command' | 'env'> & { setup: object }) {
    const marker = `\0${randomBytes(12).toString('hex')}`;
    // Node can neither set a child's umask nor point two of its streams at one pipe.
    const script = `umask ${context.umask.toString(8)}; exec "$@" 2>&1`;
    this.#child = spawn('/bin/sh', ['-c', script, 'sh', ...launch.command], {
      cwd: context.cwd,
      env: launch.env,
      detached: true,
      stdio: ['ignore', 'pipe', 'ignore', 'pipe'],
    });
    const splitter = new EventSplitter(marker, {
      onOutput: (chunk) => this.#exchange?.onOutput(chunk, 'output'),
      onEvent: (event) => this.#receive(event),
    });
    this.#child.stdout?.on('data', (chunk: Buffer) => splitter.push(chunk));
    this.#child.stdout?.on('error', () => {});
    this.#child.stdio[3]?.on('error', () => {});
    this.ended = this.#supervise(splitter);
    this.#send({ ...launch.setup, marker });
  }

  get pid(): number {
    return this.#child.pid ?? 0;
  }

  /** When `signal` aborts, the process and all it started are stopped and the reason is thrown. */
  async serve(
    request: Question,
    signal: AbortSignal,
    onOutput: OnOutput = () => {},
  ): Promise<Outcome> {
    const outcome: Outcome = { started: false, wrote: false, exited: false, exitCode: 0 };
    if (!this.alive || signal.aborted) return { ...outcome, exited: true };
    let stopping: Promise<void> | undefined;
    const stop = (): void => {
      this.alive = false;
      if (this.pid) stopping = stopProcessGroup(this.pid);
    };
    signal.addEventListener('abort', stop);
    await new Promise<void>((resolve) => {
      this.#exchange = { outcome, onOutput, resolve };
      this.#send(request);
    });
    this.#exchange = undefined;
    signal.removeEventListener('abort', stop);
    await stopping;
    signal.throwIfAborted();
    return outcome;
  }

  async stop(): Promise<void> {
    this.alive = false;
    this.#child.kill('SIGKILL');
    await this.ended;
  }

  #send(message: object): void {
    (this.#child.stdio[3] as Writable | undefined)?.write(`${JSON.stringify(message)}\n`);
  }

  #receive(event: WarmToolEvent): void {
    if (!this.#exchange) return;
    const { outcome, onOutput, resolve } = this.#exchange;
    if (event.type === 'stdout') onOutput(Buffer.from(event.base64, 'base64'), 'stdout');
    if (event.type === 'started' || event.type === 'wrote') outcome[event.type] = true;
    if (event.type === 'not-reusable' && !outcome.notReusable?.abandoned) {
      outcome.notReusable = event;
    }
    if (event.type === 'stale') this.alive = false;
    if (event.type === 'done') {
      outcome.exitCode = event.exitCode;
      outcome.value = event.value;
      if (event.written) outcome.written = new Map(Object.entries(event.written));
      if (event.replaced) outcome.replaced = new Map(Object.entries(event.replaced));
      this.memoryBytes = event.memoryBytes;
    }
    if (['stale', 'unsuitable', 'done'].includes(event.type)) resolve();
  }

  async #supervise(splitter: EventSplitter): Promise<void> {
    const child = this.#child;
    const watchdog = this.pid ? startWatchdog(this.pid) : undefined;
    const drained = new Promise((resolve) => child.stdout?.once('close', resolve));
    const exitCode = await new Promise<number>((resolve) => {
      child.once('error', () => resolve(126));
      child.once('exit', (code, signal) =>
        resolve(signal ? -os.constants.signals[signal] : (code ?? 1)),
      );
    });
    this.alive = false;
    await Promise.race([drained, sleep(DRAIN_MS, undefined, { ref: false })]);
    if (this.pid) sendSignal(-this.pid, 'SIGKILL');
    watchdog?.kill('SIGKILL');
    for (const stream of child.stdio ?? []) stream?.destroy();
    splitter.flush();
    if (!this.#exchange) return;
    Object.assign(this.#exchange.outcome, { exited: true, exitCode });
    this.#exchange.resolve();
  }
}

// A tool at work cannot notice that the daemon was killed, and must not go on writing while
// someone else restores the work tree. This shell wakes only when the daemon's end of a pipe closes.
function startWatchdog(pid: number): ChildProcess {
  return spawn('/bin/sh', ['-c', `read line; kill -s KILL -- -${pid}`], {
    cwd: '/',
    env: {},
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  }).on('error', () => {});
}
