import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { Notice, RunContext } from '../system/context.js';
import { millisecondsSince } from '../system/duration.js';
import { exitCodeOf, INTERRUPTED } from '../system/errors.js';
import type { Emit, RunOutcome } from './events.js';
import { NeedsTerminal } from './plan/terminal.js';
import type { RunRequest } from './request.js';

/** Fills in `outcome`, calls `announce` once it knows the repository, and says if the run passed. */
type Run = (
  outcome: RunOutcome,
  notify: (notice: Notice) => void,
  announce: (root: string) => void,
) => Promise<boolean>;

/** Turn however a run ends into its outcome, and tell the listeners. */
export async function recordOutcome(
  caller: RunContext,
  request: RunRequest,
  emit: Emit,
  run: Run,
): Promise<RunOutcome> {
  const began = performance.now();
  const outcome: RunOutcome = {
    id: randomUUID().replaceAll('-', '').slice(0, 12),
    repo: caller.cwd,
    event: request.options.event ?? 'pre-commit',
    status: 'running',
    startedAt: new Date().toISOString(),
    durationMs: 0,
    exitCode: 1,
    steps: [],
    notices: [],
  };
  const notify = (notice: Notice): void => {
    if (notice.level === 'warning') outcome.notices.push(notice.message);
    emit({ type: 'notice', notice });
  };
  const announce = (repo: string): void => {
    outcome.repo = repo;
    const { id, event, status, startedAt, durationMs } = outcome;
    emit({ type: 'run.started', run: { id, repo, event, status, startedAt, durationMs } });
  };
  setMaxListeners(0, caller.signal);
  try {
    const passed = await run(outcome, notify, announce);
    caller.signal.throwIfAborted();
    outcome.exitCode = passed ? 0 : 1;
  } catch (error) {
    if (error instanceof NeedsTerminal) throw error;
    outcome.exitCode = caller.signal.aborted ? INTERRUPTED : exitCodeOf(error);
    if (!caller.signal.aborted) outcome.error = error;
  }
  outcome.status =
    outcome.exitCode === 0 ? 'passed' : outcome.exitCode === INTERRUPTED ? 'cancelled' : 'failed';
  outcome.durationMs = millisecondsSince(began);
  emit({ type: 'run.finished', outcome });
  return outcome;
}
