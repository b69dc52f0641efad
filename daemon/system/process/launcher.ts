import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import type { Environment } from '../context.js';
import { HookdError } from '../errors.js';
import { allowsNative, findPerl, nativeProgram } from '../helpers.js';
import { stopProcessGroup } from './process-tree.js';
import type { Launch } from './spawn.js';

/** How long output is still read after a program exits, if a child of it holds the pipe open. */
export const DRAIN_MS = 200;
/** The same, if that child goes on writing. */
const LONGEST_DRAIN_MS = 2000;

const SCRIPT = fileURLToPath(new URL('launcher.pl', import.meta.url));
const HEADER_BYTES = 9;
const REQUEST_HEADER_BYTES = 12;

/** By whether the caller lets the native one serve. */
const launchers = new Map<boolean, Launcher>();

/**
 * Start a program through launcher.c or launcher.pl, or return undefined where neither can be used.
 * Forking Node takes several times as long as forking a small helper, which can also open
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
  const { context } = request;
  const kind = allowsNative(context.env);
  let launcher = launchers.get(kind);
  if (!launcher?.alive) {
    const native = nativeProgram(context.env, 'launcher');
    const program = native ?? findPerl(context);
    if (!program) return undefined;
    launchers.set(kind, (launcher = new Launcher(program, native ? [] : [SCRIPT])));
  }
  return launcher.run(request);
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

  constructor(program: string, args: readonly string[]) {
    const seconds = [DRAIN_MS, LONGEST_DRAIN_MS].map((ms) => String(ms / 1000));
    this.#child = spawn(program, [...args, ...seconds], {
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
  const settings = [stdio, context.umask, context.background ? 10 : 0, context.cwd];
  const fields =
    [...settings, args.length + 1, executable, ...args].join('\0') + encodeVariables(context.env);
  const length = Buffer.byteLength(fields);
  const request = Buffer.allocUnsafe(REQUEST_HEADER_BYTES + length + input.length);
  request.writeUInt32BE(id, 0);
  request.writeUInt32BE(length, 4);
  request.writeUInt32BE(input.length, 8);
  request.write(fields, REQUEST_HEADER_BYTES);
  input.copy(request, REQUEST_HEADER_BYTES + length);
  return request;
}

function encodeVariables(env: Environment): string {
  let fields = '';
  for (const name in env) {
    const value = env[name] as string;
    if (!name.includes('\0') && !value.includes('\0')) fields += `\0${name}\0${value}`;
  }
  return fields;
}
