import type { Display } from '../../api-schema/runs.js';
import { isWarmOnly, type RunRequest } from '../engine/request.js';
import { streamRun, type StreamOutcome } from '../server/client.js';
import { daemonAllowed, startInBackground } from '../server/starter.js';
import { isEnabled } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import type { Session } from './session.js';

export function displayOf(session: Session): Display {
  const live =
    process.stdout.isTTY && session.env.TERM !== 'dumb' && session.progress && session.quiet === 0;
  const hidden = [undefined, ['passed', 'skipped'], ['passed', 'skipped', 'failed']] as const;
  const hide = hidden[Math.min(session.quiet, 2)];
  return {
    color: session.color,
    verbose: session.verbose,
    ...(live && { columns: process.stdout.columns || 80 }),
    ...(hide && { hide: [...hide] }),
  };
}

/**
 * Run hooks in the daemon if it will take them, else in this process. Returns the exit code.
 * `tried` is what a shim has already heard from the daemon.
 */
export async function dispatchRun(
  session: Session,
  request: RunRequest,
  display: Display,
  tried?: Exclude<StreamOutcome['kind'], 'done'>,
): Promise<number> {
  const { context } = session;
  const known = isEnabled(context.env.HOOKD_NO_DAEMON) ? 'declined' : tried;
  const outcome = known ? { kind: known } : await streamRun(context, request, display);
  if (outcome.kind === 'done') return outcome.exitCode;
  if (outcome.kind === 'lost') return isWarmOnly(request) ? 0 : refuseAfterLoss(session);

  const exitCode = isWarmOnly(request)
    ? 0
    : await (await import('./local.js')).runLocally(session, request, display);
  // Afterwards, so that it does not compete with the hooks for the processor.
  if (outcome.kind === 'absent' && daemonAllowed(context.env)) {
    startInBackground(context, display.color);
  }
  return exitCode;
}

// The daemon took the request, so running it again here could run a hook twice.
async function refuseAfterLoss(session: Session): Promise<never> {
  const { recoverAfterLoss } = await import('./local.js');
  await recoverAfterLoss(session);
  throw new HookdError('The daemon stopped answering before the hooks had finished.', {
    remedy: 'Try again. If it happens again, see `hookd logs`, or set HOOKD_NO_DAEMON=1.',
  });
}
