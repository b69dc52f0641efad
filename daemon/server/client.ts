import http from 'node:http';
import net from 'node:net';
import { ACCEPT_MS, decodeFrame, encodeFrame, FRAME, SILENCE_MS } from '../../api-schema/frames.js';
import type { MethodName, ParamsOf, ResultOf } from '../../api-schema/methods.js';
import type { Display } from '../../api-schema/runs.js';
import type { RunRequest } from '../engine/request.js';
import type { RunContext } from '../system/context.js';
import { errorCode, HookdError } from '../system/errors.js';
import { LIMITS } from '../system/limits.js';
import { lockHolder } from '../system/lock.js';
import { daemonAddress, hasOwnSocket, viewOf } from './address.js';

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
    const headers = { 'content-type': 'application/json' };
    const options = {
      socketPath: address.socket,
      method: 'POST',
      path: '/rpc',
      headers,
      agent: false,
    };
    const request = http.request(
      { ...options, signal: context.signal, timeout: timeoutMs },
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
    const socket = net.connect({ path: address.socket, timeout: ACCEPT_MS, allowHalfOpen: true });
    let outcome: StreamOutcome = { kind: 'absent' };
    let hasCalled = false;
    let unread: Buffer = Buffer.alloc(0);
    const finish = (result: StreamOutcome): void => {
      outcome = result;
      socket.destroy();
    };
    // Half-closing cancels the run and still lets us hear that the files are back.
    const cancel = (): void => void (hasCalled ? socket.end() : finish({ kind: 'declined' }));
    context.signal.addEventListener('abort', cancel);

    socket.write(encodeFrame(FRAME.knock));
    socket.on('data', (chunk) => {
      unread = Buffer.concat([unread, chunk]);
      for (let frame; (frame = decodeFrame(unread)); unread = frame.rest) {
        if (!hasCalled) {
          if (frame.type !== FRAME.heartbeat) return finish({ kind: 'declined' });
          socket.setTimeout(SILENCE_MS).write(encodeFrame(FRAME.call, body));
          hasCalled = true;
          outcome = { kind: 'lost' };
        }
        if (frame.type === FRAME.stdout) process.stdout.write(frame.body);
        if (frame.type === FRAME.stderr) process.stderr.write(frame.body);
        if (frame.type === FRAME.exit) {
          return finish({ kind: 'done', exitCode: Number(String(frame.body)) });
        }
        if (frame.type === FRAME.declined) {
          return finish({ kind: String(frame.body) === 'retiring' ? 'absent' : 'declined' });
        }
      }
    });
    socket.on('timeout', () => finish({ kind: hasCalled ? 'lost' : 'declined' }));
    socket.on('end', () => socket.destroy());
    socket.on('error', () => socket.destroy());
    socket.on('close', () => {
      context.signal.removeEventListener('abort', cancel);
      resolve(outcome);
    });
  });
}

function callFor(
  { cwd, env, umask }: RunContext,
  { fired, options }: RunRequest,
  display: Display,
): object {
  const caller = { cwd, env, umask, pid: process.pid, view: viewOf(cwd) };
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
