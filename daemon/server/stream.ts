import type { Socket } from 'node:net';
import type { Caller } from '../../api-schema/common.js';
import { encodeFrame, FRAME, FRAMES_TYPE, HEARTBEAT_MS } from '../../api-schema/frames.js';
import type { Display } from '../../api-schema/runs.js';
import { requestForEvent, type RunRequest } from '../engine/request.js';
import { NeedsTerminal } from '../engine/terminal.js';
import { formatError } from '../report/messages.js';
import { createReporter } from '../report/reporter.js';
import { wantsColor } from '../report/style.js';
import { exitCodeOf } from '../system/errors.js';
import { viewOf } from './address.js';
import type { Daemon } from './daemon.js';
import type { StreamingCall } from './rpc.js';

const HEAD = `HTTP/1.1 200 OK\r\nContent-Type: ${FRAMES_TYPE}\r\nConnection: close\r\n\r\n`;
const GATHER_MS = 15;
/** How long an exiting daemon waits for a caller that is slow to read its verdict. */
const FLUSH_MS = 5000;

/** Run hooks for a shim or the command line, writing frames straight to its socket. */
export async function streamReply(
  daemon: Daemon,
  call: StreamingCall,
  socket: Socket,
): Promise<void> {
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  socket.on('end', cancel).on('close', cancel).on('error', cancel);
  if (socket.readableEnded || socket.destroyed) cancel();

  // Each write wakes the caller, so a quick run's frames all go out with its verdict.
  const unsent: Buffer[] = [Buffer.from(HEAD)];
  let flush: NodeJS.Timeout | undefined;
  const send = (bytes: Buffer): void => {
    unsent.push(bytes);
    flush ??= setTimeout(() => {
      flush = undefined;
      const gathered = Buffer.concat(unsent.splice(0));
      if (socket.writable) socket.write(gathered);
    }, GATHER_MS);
  };
  const heartbeat = setInterval(() => send(encodeFrame(FRAME.heartbeat)), HEARTBEAT_MS);
  const last = await lastFrame(daemon, call, controller, send).finally(() =>
    clearInterval(heartbeat),
  );
  clearTimeout(flush);
  await new Promise<void>((resolve) => {
    const timer = setTimeout(resolve, FLUSH_MS);
    socket.end(Buffer.concat([...unsent, last]), () => {
      clearTimeout(timer);
      socket.destroy();
      resolve();
    });
  });
}

async function lastFrame(
  daemon: Daemon,
  call: StreamingCall,
  controller: AbortController,
  send: (bytes: Buffer) => void,
): Promise<Buffer> {
  if (daemon.isOutdated()) daemon.retire('hookd was upgraded or removed');
  if (daemon.isLeaving) return encodeFrame(FRAME.declined, 'retiring');
  if (!seesTheSame(call.params)) return encodeFrame(FRAME.declined, 'cannot see the folder');

  const { caller, request, display } = unpack(call);
  const reporter = createReporter(display, {
    stdout: (bytes) => send(encodeFrame(FRAME.stdout, bytes)),
    stderr: (bytes) => send(encodeFrame(FRAME.stderr, bytes)),
  });
  try {
    const shown = {
      ...request,
      color: display.color,
      verbose: display.verbose,
      canRunLocally: true,
    };
    return encodeFrame(
      FRAME.exit,
      String((await daemon.run(caller, shown, controller, reporter)).exitCode),
    );
  } catch (error) {
    if (error instanceof NeedsTerminal) {
      return encodeFrame(FRAME.declined, 'a step needs the terminal');
    }
    send(encodeFrame(FRAME.stderr, formatError(error, display.color)));
    return encodeFrame(FRAME.exit, String(exitCodeOf(error)));
  }
}

function seesTheSame({ cwd, view }: StreamingCall['params']): boolean {
  try {
    return view === undefined || view === viewOf(cwd);
  } catch {
    return false;
  }
}

function unpack(call: StreamingCall): { caller: Caller; request: RunRequest; display: Display } {
  const { cwd, env, umask, pid } = call.params;
  const caller = { cwd, env, umask, pid };
  if (call.method === 'hooks.stream') {
    return { caller, request: { options: call.params }, display: call.params.display ?? {} };
  }
  const { event, args = [], stdin, options = [], columns } = call.params;
  const fired = {
    event,
    args,
    stdin: stdin === undefined ? undefined : Buffer.from(stdin, 'base64'),
    shimOptions: options,
  };
  const color = wantsColor('auto', env ?? {}, columns !== undefined);
  return {
    caller,
    request: requestForEvent(fired),
    display: { color, columns: env?.TERM === 'dumb' ? undefined : columns },
  };
}
