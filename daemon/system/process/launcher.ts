import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import type { Environment } from '../context.js';
import { HookdError } from '../errors.js';
import { findPerl } from '../executables.js';
import { ChildTerminal } from './child-terminal.js';
import type { Launch } from './launch.js';
import { stopProcessGroup } from './process-tree.js';

/** How long output is still read after a program exits, if a child of it holds the pipe open. */
export const DRAIN_MS = 200;
/** The same, if that child goes on writing. */
const LONGEST_DRAIN_MS = 2000;

const SCRIPT = fileURLToPath(new URL('launcher.pl', import.meta.url));
const HEADER_BYTES = 9;
const REQUEST_HEADER_BYTES = 12;

let launcher: Launcher | undefined;

/**
 * Start a program through launcher.pl, or return undefined where that cannot be used.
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
  if (!launcher?.alive) {
    const perl = findPerl(request.context);
    if (!perl) return undefined;
    launcher = new Launcher(perl);
  }
  return launcher.run(request);
}

interface Child {
  id: number;
  request: Launch;
  terminal?: ChildTerminal;
  /** By reply type, the latest thing that each paused stream waits for. */
  paused: Map<string, Promise<unknown>>;
  pid?: number;
  stopping?: Promise<void>;
  resolve: (exitCode: number) => void;
  reject: (error: Error) => void;
}

class Launcher {
  alive = true;
  readonly #perl: ChildProcess;
  readonly #children = new Map<number, Child>();
  #lastId = 0;
  #unread: Buffer = Buffer.alloc(0);

  constructor(perl: string) {
    const seconds = [DRAIN_MS, LONGEST_DRAIN_MS].map((ms) => String(ms / 1000));
    this.#perl = spawn(perl, [SCRIPT, ...seconds], {
      cwd: '/',
      env: {},
      detached: true,
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    this.#perl.stdout?.on('data', (chunk: Buffer) => this.#receive(chunk));
    this.#perl.stdout?.on('close', () => this.#lost());
    this.#perl.stdin?.on('error', () => this.#lost());
    this.#perl.on('error', () => this.#lost());
    this.#perl.unref();
    (this.#perl.stdin as Socket | null)?.unref();
  }

  async run(request: Launch): Promise<number> {
    const id = ++this.#lastId;
    const { signal } = request.context;
    const terminal = this.#terminalFor(id, request);
    let child!: Child;
    const exited = new Promise<number>((resolve, reject) => {
      child = { id, request, terminal, paused: new Map(), resolve, reject };
    });
    const onAbort = (): void => stop(child);
    signal.addEventListener('abort', onAbort);
    this.#children.set(id, child);
    // Only running children keep this process from exiting.
    const replies = this.#perl.stdout as Socket | null;
    replies?.ref();
    this.#send(id, startCommand(request), request.input);
    try {
      return await exited;
    } finally {
      signal.removeEventListener('abort', onAbort);
      this.#children.delete(id);
      if (this.#children.size === 0) replies?.unref();
      await Promise.all([child.stopping, terminal?.close()]);
    }
  }

  #terminalFor(id: number, { context }: Launch): ChildTerminal | undefined {
    if (!context.terminal) return undefined;
    return new ChildTerminal(context.terminal, {
      type: (keys) => this.#send(id, 'type', keys),
      // A program that is being stopped gets SIGTERM, and time to clean up.
      hangUp: () => void (context.signal.aborted || this.#send(id, 'hang-up')),
    });
  }

  #send(id: number, fields: string, input: Buffer = Buffer.alloc(0)): void {
    const length = Buffer.byteLength(fields);
    const request = Buffer.allocUnsafe(REQUEST_HEADER_BYTES + length + input.length);
    request.writeUInt32BE(id, 0);
    request.writeUInt32BE(length, 4);
    request.writeUInt32BE(input.length, 8);
    request.write(fields, REQUEST_HEADER_BYTES);
    input.copy(request, REQUEST_HEADER_BYTES + length);
    this.#perl.stdin?.write(request);
  }

  #receive(chunk: Buffer): void {
    let data = this.#unread.length > 0 ? Buffer.concat([this.#unread, chunk]) : chunk;
    while (data.length >= HEADER_BYTES) {
      const end = HEADER_BYTES + data.readUInt32BE(5);
      if (data.length < end) break;
      const child = this.#children.get(data.readUInt32BE(1));
      if (child) {
        this.#deliver(child, data.toString('latin1', 0, 1), data.subarray(HEADER_BYTES, end));
      }
      data = data.subarray(end);
    }
    this.#unread = data;
  }

  #deliver(child: Child, type: string, body: Buffer): void {
    const { request, terminal } = child;
    if (type === 'p') {
      child.pid = Number(body.toString());
      if (request.context.signal.aborted) stop(child);
    } else if (type === 'x') {
      child.resolve(Number(body.toString()));
    } else if (type === 'm') {
      terminal?.setMode(body.toString());
    } else if (type === 't') {
      this.#pause(child, type, terminal?.print(body));
    } else {
      const backlog = request.onData(type === 'o' ? 'stdout' : 'stderr', body);
      // A standard output that is kept apart is data for hookd, and holds no question.
      const isData = type === 'o' && request.stdio === 'separate';
      const shown = isData ? undefined : terminal?.noteOutput(body);
      this.#pause(child, type, backlog ?? shown);
    }
  }

  /** The program blocks once its pipe is full, as it would if it wrote to the slow reader itself. */
  #pause({ id, paused }: Child, type: string, until: Promise<void> | undefined): void {
    if (!until || paused.get(type) === until) return;
    if (!paused.has(type)) this.#send(id, `pause\0${type}`);
    paused.set(type, until);
    void until.then(() => {
      if (paused.get(type) !== until) return;
      paused.delete(type);
      this.#send(id, `resume\0${type}`);
    });
  }

  #lost(): void {
    this.alive = false;
    for (const child of this.#children.values()) {
      stop(child);
      child.reject(
        new HookdError('The process that starts hooks was killed.', { remedy: 'Try again.' }),
      );
    }
  }
}

function stop(child: Child): void {
  if (child.pid !== undefined) child.stopping ??= stopProcessGroup(child.pid);
}

function startCommand({ context, executable, args, stdio }: Launch): string {
  const { terminal, umask, background, cwd, env } = context;
  const size = terminal ? `${terminal.size.rows}x${terminal.size.columns}` : '';
  const settings = [stdio, size, umask, background ? 10 : 0, cwd];
  return (
    ['start', ...settings, args.length + 1, executable, ...args].join('\0') + encodeVariables(env)
  );
}

function encodeVariables(env: Environment): string {
  let fields = '';
  for (const name in env) {
    const value = env[name] as string;
    if (!name.includes('\0') && !value.includes('\0')) fields += `\0${name}\0${value}`;
  }
  return fields;
}
