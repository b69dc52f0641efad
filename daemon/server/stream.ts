import type { Socket } from 'node:net';
import type { Caller } from '../../api-schema/common.js';
import { FRAME, HEARTBEAT_MS, type FrameType } from '../../api-schema/frames.js';
import type { Display } from '../../api-schema/runs.js';
import { requestForEvent, type RunRequest } from '../engine/request.js';
import { NeedsTerminal } from '../engine/plan/terminal.js';
import { formatError } from '../report/messages.js';
import { createReporter } from '../report/reporter.js';
import { wantsColor } from '../report/style.js';
import { exitCodeOf } from '../system/errors.js';
import { viewOf } from './address.js';
import type { Daemon } from './daemon.js';
import { FrameWriter } from './frame-writer.js';
import type { StreamingCall } from './rpc.js';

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
  await frames.end(type, body);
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

  const { caller, request, display } = unpack(call);
  const reporter = createReporter(display, {
    stdout: (bytes) => frames.send(FRAME.stdout, bytes),
    stderr: (bytes) => frames.send(FRAME.stderr, bytes),
  });
  try {
    const shown = {
      ...request,
      color: display.color,
      verbose: display.verbose,
      canRunLocally: true,
    };
    const { exitCode } = await daemon.run(caller, shown, controller, reporter);
    return [FRAME.exit, String(exitCode)];
  } catch (error) {
    if (error instanceof NeedsTerminal) {
      return [FRAME.declined, 'a step needs the terminal'];
    }
    frames.send(FRAME.stderr, formatError(error, display));
    return [FRAME.exit, String(exitCodeOf(error))];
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
