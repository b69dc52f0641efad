import type { Socket } from 'node:net';
import type { Caller } from '../../api-schema/common.js';
import { FRAME, HEARTBEAT_MS, type FrameType } from '../../api-schema/frames.js';
import type { Display } from '../../api-schema/runs.js';
import { requestForEvent, type RunRequest } from '../engine/request.js';
import { NeedsTerminal } from '../engine/plan/terminal.js';
import { formatError } from '../report/messages.js';
import { createReporter } from '../report/reporter.js';
import type { Sink } from '../report/sink.js';
import { wantsColor } from '../report/style.js';
import { stepTokenIn } from '../runners/calls/prefix.js';
import { exitCodeOf } from '../system/errors.js';
import { CallerTerminal } from '../system/process/caller-terminal.js';
import { viewOf } from './address.js';
import type { Daemon } from './daemon.js';
import { FrameWriter } from './frame-writer.js';
import { serveHandedBack } from './handed-back.js';
import type { StreamingCall } from './rpc.js';

/** How long an exiting daemon waits for a caller that is slow to read its verdict. */
const FLUSH_MS = 5000;

/** Run hooks for a shim or the command line, writing frames straight to its socket. */
export async function streamReply(
  daemon: Daemon,
  call: StreamingCall,
  socket: Socket,
): Promise<void> {
  const frames = new FrameWriter(socket);
  const heartbeat = setInterval(() => frames.send(FRAME.heartbeat), HEARTBEAT_MS);
  const [type, body] = await daemon
    .whileConnected(socket, (controller) => lastFrame(daemon, call, controller, frames))
    .finally(() => clearInterval(heartbeat));
  // A slow reader gets its verdict however long that takes, unless the daemon has to exit.
  const patience = setInterval(() => daemon.isLeaving && socket.destroy(), FLUSH_MS);
  await frames.end(type, body);
  clearInterval(patience);
}

async function lastFrame(
  daemon: Daemon,
  call: StreamingCall,
  controller: AbortController,
  frames: FrameWriter,
): Promise<[FrameType, string]> {
  if (daemon.isOutdated()) daemon.retire('hookd was upgraded or removed');
  if (daemon.isLeaving) return [FRAME.declined, 'retiring'];
  if (!seesTheSame(call.params)) return [FRAME.declined, 'cannot see the folder'];

  const token = call.method === 'hook.event' && stepTokenIn(call.params.options ?? []);
  if (token) {
    return serveHandedBack(daemon, token, call.params, controller.signal, frames).catch(
      (error: unknown) => failure(error, {}, frames),
    );
  }

  const { caller, request, display } = unpack(call);
  const size = call.params.terminal;
  const terminal =
    size &&
    new CallerTerminal(size, controller.signal, (socket) => frames.send(FRAME.terminal, socket));
  const sink: Sink = {
    stdout: (bytes) => frames.send(FRAME.stdout, bytes),
    stderr: (bytes) => frames.send(FRAME.stderr, bytes),
  };
  const reporter = createReporter(display, sink, terminal);
  try {
    const shown = {
      ...request,
      color: display.color,
      verbose: display.verbose,
      canRunLocally: true,
    };
    const { exitCode } = await daemon.run(
      { ...caller, terminal, outputBacklog: () => frames.backlog() },
      shown,
      controller,
      reporter,
    );
    return [FRAME.exit, String(exitCode)];
  } catch (error) {
    if (error instanceof NeedsTerminal) {
      return [FRAME.declined, 'a step needs the terminal'];
    }
    return failure(error, display, frames);
  }
}

function failure(error: unknown, display: Display, frames: FrameWriter): [FrameType, string] {
  frames.send(FRAME.stderr, formatError(error, display));
  return [FRAME.exit, String(exitCodeOf(error))];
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
