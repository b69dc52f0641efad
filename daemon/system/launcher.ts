import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import { HookdError } from './errors.js';
import { findExecutable } from './executables.js';
import { stopProcessGroup } from './process-tree.js';
import type { Launch } from './spawn.js';

/** How long output is still read after a program exits, if a child of it holds the pipe open. */
export const DRAIN_MS = 200;

const SCRIPT = fileURLToPath(new URL('launcher.pl', import.meta.url));
const HEADER_BYTES = 9;

let current: Launcher | undefined;

/**
 * Start a program through launcher.pl, or return undefined where that cannot be used.
 * Forking Node takes several times as long as forking a small Perl process, which can also open
 * a pseudo-terminal and outlives a killed daemon long enough to stop its hooks.
 */
export function launch(request: Launch): Promise<number> | undefined {
  if (
    ['inherit', 'through'].includes(request.stdio) ||
    !isMainThread ||
    process.platform === 'win32'
  ) {
    return undefined;
  }
  if (!current?.alive) {
    const { context } = request;
    const perl = findExecutable(context, '/usr/bin/perl') ?? findExecutable(context, 'perl');
    if (!perl) return undefined;
    current = new Launcher(perl);
  }
  return current.run(request);
}

interface Job {
  request: Launch;
  pid?: number;
  stopping?: Promise<void>;
  resolve: (exitCode: number) => void;
  reject: (error: Error) => void;
}

class Launcher {
  alive = true;
  readonly #child: ChildProcess;
  readonly #jobs = new Map<number, Job>();
  #lastId = 0;
  #unread: Buffer = Buffer.alloc(0);

  constructor(perl: string) {
    this.#child = spawn(perl, [SCRIPT, String(DRAIN_MS / 1000)], {
      cwd: '/',
      env: {},
      detached: true,
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    this.#child.stdout?.on('data', (chunk: Buffer) => this.#receive(chunk));
    this.#child.stdout?.on('close', () => this.#lost());
    this.#child.stdin?.on('error', () => this.#lost());
    this.#child.on('error', () => this.#lost());
    this.#child.unref();
    (this.#child.stdin as Socket | null)?.unref();
  }

  async run(request: Launch): Promise<number> {
    const id = ++this.#lastId;
    const { signal } = request.context;
    let job!: Job;
    const exited = new Promise<number>((resolve, reject) => (job = { request, resolve, reject }));
    const onAbort = (): void => stop(job);
    signal.addEventListener('abort', onAbort);
    this.#jobs.set(id, job);
    // Only running jobs keep this process from exiting.
    const replies = this.#child.stdout as Socket | null;
    replies?.ref();
    this.#child.stdin?.write(encodeRequest(id, request));
    try {
      return await exited;
    } finally {
      signal.removeEventListener('abort', onAbort);
      this.#jobs.delete(id);
      if (this.#jobs.size === 0) replies?.unref();
      await job.stopping;
    }
  }

  #receive(chunk: Buffer): void {
    let data = this.#unread.length > 0 ? Buffer.concat([this.#unread, chunk]) : chunk;
    while (data.length >= HEADER_BYTES) {
      const end = HEADER_BYTES + data.readUInt32BE(5);
      if (data.length < end) break;
      const job = this.#jobs.get(data.readUInt32BE(1));
      if (job) deliver(job, data.toString('latin1', 0, 1), data.subarray(HEADER_BYTES, end));
      data = data.subarray(end);
    }
    this.#unread = data;
  }

  #lost(): void {
    this.alive = false;
    for (const job of this.#jobs.values()) {
      stop(job);
      job.reject(
        new HookdError('The process that starts hooks was killed.', { remedy: 'Try again.' }),
      );
    }
  }
}

function deliver(job: Job, type: string, body: Buffer): void {
  if (type === 'p') {
    job.pid = Number(body.toString());
    if (job.request.context.signal.aborted) stop(job);
  } else if (type === 'x') {
    job.resolve(Number(body.toString()));
  } else {
    job.request.onData(type === 'o' ? 'stdout' : 'stderr', body);
  }
}

function stop(job: Job): void {
  if (job.pid !== undefined) job.stopping ??= stopProcessGroup(job.pid);
}

function encodeRequest(id: number, { context, executable, args, input, stdio }: Launch): Buffer {
  const variables = Object.entries(context.env).filter((pair) => !pair.join('').includes('\0'));
  const fields = Buffer.from(
    [
      ...[stdio, context.umask, context.background ? 10 : 0, context.cwd],
      ...[args.length + 1, executable, ...args, ...variables.flat()],
    ].join('\0'),
  );
  const header = Buffer.alloc(12);
  header.writeUInt32BE(id, 0);
  header.writeUInt32BE(fields.length, 4);
  header.writeUInt32BE(input.length, 8);
  return Buffer.concat([header, fields, input]);
}
