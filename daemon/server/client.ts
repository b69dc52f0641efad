import type { ChildProcess } from 'node:child_process';
import http from 'node:http';
import { ACCEPT_MS, decodeFrame, FRAME, FRAMES_TYPE, SILENCE_MS } from '../../api-schema/frames.js';
import type { MethodName, ParamsOf, ResultOf } from '../../api-schema/methods.js';
import type { Display } from '../../api-schema/runs.js';
import type { RunRequest } from '../engine/request.js';
import { backlogOf } from '../system/backlog.js';
import type { RunContext } from '../system/context.js';
import { errorCode, HookdError } from '../system/errors.js';
import { LIMITS } from '../system/limits.js';
import { lockHolder } from '../system/lock.js';
import { startBridge } from '../system/process/terminal.js';
import { daemonAddress, hasOwnSocket, viewOf, type Address } from './address.js';

export class DaemonUnreachable extends HookdError {
  /** The request may have been carried out, in part or whole. */
  readonly reached: boolean;

  constructor(reached: boolean, cause?: unknown) {
    super('The daemon does not answer.', { remedy: 'Run `hookd start`.', cause });
    this.reached = reached;
  }
}

/** The daemon's refusal of a call. `code` is one of api-schema/errors.ts. */
export class RpcError extends HookdError {
  readonly code: number;

  constructor({ code, message }: { code: number; message: string }) {
    super(message);
    this.code = code;
  }
}

/** Call a method of the daemon that the context's environment selects. Starts none. */
export async function callDaemon<Name extends MethodName>(
  context: RunContext,
  method: Name,
  params: ParamsOf<Name>,
  timeoutMs?: number,
): Promise<ResultOf<Name>> {
  const address = daemonAddress(context.env);
  const unreachable = (cause: unknown): Error =>
    new DaemonUnreachable(!['ECONNREFUSED', 'ENOENT'].includes(errorCode(cause) ?? ''), cause);
  if (!hasOwnSocket(address)) throw new DaemonUnreachable(false);
  const body = await new Promise<string>((resolve, reject) => {
    const request = http.request(
      { ...rpcOptions(address), signal: context.signal, timeout: timeoutMs },
      (response) => {
        if (response.statusCode === 503) reject(new DaemonUnreachable(false));
        response.toArray().then(
          (chunks) => resolve(Buffer.concat(chunks).toString()),
          (error) => reject(unreachable(error)),
        );
      },
    );
    request.on('timeout', () => request.destroy());
    request.on('error', (error) => reject(unreachable(error)));
    request.end(JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }));
  });
  const reply = JSON.parse(body) as {
    result: ResultOf<Name>;
    error?: { code: number; message: string };
  };
  if (reply.error) throw new RpcError(reply.error);
  return reply.result;
}

/** The same, but undefined when no daemon answers promptly. */
export async function askIfRunning<Name extends MethodName>(
  context: RunContext,
  method: Name,
  params: ParamsOf<Name>,
): Promise<ResultOf<Name> | undefined> {
  // Under socket activation, connecting would start one.
  if (!lockHolder(daemonAddress(context.env).lock)) return undefined;
  try {
    return await callDaemon(context, method, params, ACCEPT_MS);
  } catch (error) {
    if (error instanceof DaemonUnreachable) return undefined;
    throw error;
  }
}

/** After `absent` and `declined` no hook has run. After `lost` some may have. */
export type StreamOutcome =
  { kind: 'absent' | 'declined' | 'lost' } | { kind: 'done'; exitCode: number };

/** Have the daemon run hooks, and print what it sends. The relays in shim/ do the same. */
export function streamRun(
  context: RunContext,
  request: RunRequest,
  display: Display,
): Promise<StreamOutcome> {
  const address = daemonAddress(context.env);
  if (!hasOwnSocket(address)) return Promise.resolve({ kind: 'absent' });
  const body = Buffer.from(
    JSON.stringify({ jsonrpc: '2.0', id: 1, ...callFor(context, request, display) }),
  );
  if (body.length > LIMITS.requestBytes) return Promise.resolve({ kind: 'declined' });

  return new Promise((resolve) => {
    const headers = { expect: '100-continue', 'content-length': body.length };
    const call = http.request({ ...rpcOptions(address, headers), timeout: ACCEPT_MS });
    let isSent = false;
    // The first call decides the outcome.
    const finish = (outcome: StreamOutcome): void => {
      context.signal.removeEventListener('abort', cancel);
      resolve(outcome);
      call.destroy();
    };
    // Half-closing cancels the run and still lets us hear that the files are back.
    const cancel = (): void => void (isSent ? call.socket?.end() : finish({ kind: 'declined' }));
    context.signal.addEventListener('abort', cancel);

    call.on('continue', () => {
      isSent = true;
      call.setTimeout(SILENCE_MS).end(body);
    });
    call.on('response', (response) => {
      if (response.headers['content-type'] !== FRAMES_TYPE) {
        return finish({ kind: response.statusCode === 503 ? 'absent' : 'declined' });
      }
      followReply(context, response).then(finish, () => finish({ kind: 'lost' }));
    });
    call.on('timeout', () => finish({ kind: isSent ? 'lost' : 'declined' }));
    call.on('error', () => finish({ kind: isSent ? 'lost' : 'absent' }));
  });
}

async function followReply(
  context: RunContext,
  reply: http.IncomingMessage,
): Promise<StreamOutcome> {
  const { socket } = reply;
  let unread: Buffer = Buffer.alloc(0);
  let bridge: ChildProcess | undefined;
  try {
    for await (const chunk of reply as AsyncIterable<Buffer>) {
      unread = Buffer.concat([unread, chunk]);
      for (let frame; (frame = decodeFrame(unread)); unread = frame.rest) {
        const { type, body } = frame;
        if (type === FRAME.stdout) process.stdout.write(body);
        if (type === FRAME.stderr) process.stderr.write(body);
        if (type === FRAME.terminal) bridge = startBridge(context, String(body));
        if (type === FRAME.exit) return { kind: 'done', exitCode: Number(String(body)) };
        if (type === FRAME.declined) {
          return { kind: String(body) === 'retiring' ? 'absent' : 'declined' };
        }
      }
      const backlog = backlogOf(process.stdout);
      if (backlog) {
        // While we do not read, the daemon's silence means nothing.
        socket.setTimeout(0);
        await backlog;
        socket.setTimeout(SILENCE_MS);
      }
    }
    return { kind: 'lost' };
  } finally {
    // A frozen daemon would never end its turn.
    bridge?.kill();
  }
}

function rpcOptions({ socket }: Address, headers?: http.OutgoingHttpHeaders): http.RequestOptions {
  return {
    socketPath: socket,
    method: 'POST',
    path: '/rpc',
    headers: { 'content-type': 'application/json', ...headers },
    agent: false,
  };
}

function callFor(
  { cwd, env, umask, terminal }: RunContext,
  { fired, options }: RunRequest,
  display: Display,
): object {
  const caller = { cwd, env, umask, pid: process.pid, view: viewOf(cwd), terminal: terminal?.size };
  if (!fired) {
    return {
      method: 'hooks.stream',
      params: { ...caller, ...options, display } satisfies ParamsOf<'hooks.stream'>,
    };
  }
  const params: ParamsOf<'hook.event'> = {
    ...caller,
    event: fired.event,
    args: [...fired.args],
    stdin: fired.stdin && Buffer.from(fired.stdin).toString('base64'),
    options: [...fired.shimOptions],
    columns: display.columns,
  };
  return { method: 'hook.event', params };
}
