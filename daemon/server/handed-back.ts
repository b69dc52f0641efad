import type { ParamsOf } from '../../api-schema/methods.js';
import { FRAME, type FrameType } from '../../api-schema/frames.js';
import type { Command } from '../runners/packages/follow.js';
import type { Daemon } from './daemon.js';
import type { FrameWriter } from './frame-writer.js';

/** Serve a command that a step's script hands back through shim/call.sh. Returns the last frame. */
export async function serveHandedBack(
  daemon: Daemon,
  token: string,
  { args = [], options = [], columns, ...caller }: ParamsOf<'hook.event'>,
  signal: AbortSignal,
  frames: FrameWriter,
): Promise<[FrameType, string]> {
  // Bytes that are not UTF-8 did not survive the way here.
  const isDamaged = JSON.stringify([args, caller]).includes('\uFFFD');
  const { commands } = daemon.services;
  if (isDamaged || !commands) return [FRAME.declined, 'only the script can run it'];

  const isMerged = options.includes('one-output');
  const answer = await commands.serve(token, {
    context: { ...daemon.contextFor(caller, signal), env: caller.env ?? {} },
    argv: args,
    hasInput: options.includes('has-input'),
    stdio: !isMerged ? 'separate' : columns === undefined ? 'merged' : 'pty',
  });
  if ('argv' in answer) return [FRAME.run, encode(answer)];
  // Only now, since a run that is left to a cold process must not print twice.
  frames.send(FRAME.stdout, isMerged ? answer.output : answer.stdout);
  if (!isMerged) frames.send(FRAME.stderr, answer.output);
  // As a shell reports a signal.
  return [FRAME.exit, String(answer.exitCode < 0 ? 128 - answer.exitCode : answer.exitCode)];
}

function encode({ context: { cwd, env }, argv }: Command): string {
  return [cwd, argv.length, ...argv, ...Object.entries(env).flat()].join('\0');
}
