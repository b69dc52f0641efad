import { addAbortSignal } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { Display } from '../../api-schema/runs.js';
import type { RunRequest } from '../engine/request.js';
import { runHooks } from '../engine/run.js';
import { Services } from '../engine/services.js';
import { createReporter } from '../report/reporter.js';
import { errorMessage } from '../system/errors.js';
import { noteRunJustDied } from '../workspace/in-place/recovery.js';
import { openWorktree } from '../workspace/worktree.js';
import type { Session } from './session.js';

const LOCK_PATIENCE_MS = 3000;

/** The same engine that the daemon runs, in the caller's process and with its terminal. */
export async function runLocally(
  session: Session,
  request: RunRequest,
  display: Display,
): Promise<number> {
  const services = new Services(session.env, { isDaemon: false });
  const reporter = createReporter(
    display,
    {
      stdout: (bytes) => process.stdout.write(bytes),
      stderr: (bytes) => process.stderr.write(bytes),
    },
    session.context.terminal,
  );
  let input: Promise<Buffer> | undefined;
  const readStdin = async (): Promise<Buffer | undefined> =>
    process.stdin.isTTY
      ? undefined
      : (input ??= buffer(addAbortSignal(session.context.signal, process.stdin)));
  try {
    const shown = { ...request, readStdin, color: display.color, verbose: display.verbose };
    const outcome = await runHooks(session.context, shown, services, reporter);
    services.record(outcome);
    return outcome.exitCode;
  } finally {
    await services.close();
  }
}

/** Put back whatever a run that has just died had set aside. One that is only frozen keeps its lock. */
export async function recoverAfterLoss(session: Session): Promise<void> {
  const context = await session.repository();
  const signal = AbortSignal.timeout(LOCK_PATIENCE_MS);
  try {
    noteRunJustDied(context.repo);
    (await openWorktree({ ...context, signal })).release();
  } catch (error) {
    const message = signal.aborted
      ? 'Your unstaged changes may still be set aside. Run `hookd stop`, then `hookd recover`.'
      : `${errorMessage(error)} Run \`hookd recover\`.`;
    session.notify({ level: 'warning', message });
  }
}
