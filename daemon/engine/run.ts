// The whole story of a run. The daemon and the command line both come through here.
import type { RepoContext } from '../git/repository.js';
import { enterRepository } from '../git/repository.js';
import { scanWorktree, type Status } from '../git/status.js';
import type { RunContext } from '../system/context.js';
import { millisecondsSince } from '../system/duration.js';
import { openWorktree, type LockedWorktree } from '../workspace/worktree.js';
import type { Emit, RunOutcome } from './events.js';
import { finishRound } from './execute/finish.js';
import { runStep } from './execute/step.js';
import { recordOutcome } from './outcome.js';
import { allowCodeLoading } from './plan/code-loading.js';
import { prepareRound } from './plan/prepare-round.js';
import { withOuterOptions } from './plan/nested-run.js';
import { planRounds } from './plan/rounds.js';
import { chooseWorkspace, enterWorkspace } from './plan/workspace.js';
import { isWarmOnly, type RunRequest } from './request.js';
import { runSchedule } from './schedule/schedule.js';
import type { Round, RunScope } from './scope.js';
import type { Services } from './services.js';

/**
 * Run the hooks for one request. Every failure, ours included, ends in an outcome that does not
 * pass. The one exception is `NeedsTerminal`, thrown before any step has started.
 */
export function runHooks(
  caller: RunContext,
  given: RunRequest,
  services: Services,
  emit: Emit,
): Promise<RunOutcome> {
  const request = withOuterOptions(given, caller.env);
  return recordOutcome(caller, request, emit, async (outcome, notify, announce) => {
    const context = await enterRepository({ ...caller, notify });
    announce(context.repo.root);
    if (isWarmOnly(request)) return true;

    // Before the config is read, because a run that died may have left the config hidden.
    const worktree = await openWorktree(context);
    const scope = { context: worktree.context, callerCwd: caller.cwd, request, services, emit };
    try {
      return await runRounds(scope, worktree, outcome);
    } finally {
      worktree.release();
    }
  });
}

async function runRounds(
  scope: RunScope,
  worktree: LockedWorktree,
  outcome: RunOutcome,
): Promise<boolean> {
  const began = performance.now();
  const { codeLoading, revoke } = allowCodeLoading(scope.services, async () => true);
  // A commit is sure to need git's view of the tree, so that is read while the config loads.
  let status = scope.request.fired?.event === 'pre-commit' ? startScan(scope.context) : undefined;
  let passed = true;
  try {
    const rounds = await planRounds(scope, codeLoading);
    for (const round of rounds) {
      outcome.event = round.trigger.event;
      if (!(await runRound(scope, worktree, round, status, outcome))) passed = false;
      status = undefined;
      if (!passed && scope.request.options.failFast) break;
    }

    const ran = outcome.steps.filter(({ status }) => status !== 'skipped');
    const stepMs = new Map(ran.map(({ step, durationMs }) => [step.key, durationMs]));
    const timings = { totalMs: millisecondsSince(began), stepMs };
    if (ran.length > 0) await rounds[0]?.plan.policy.conclude?.(scope.context, timings);
    return passed;
  } finally {
    await Promise.allSettled([status, revoke()]);
  }
}

async function runRound(
  scope: RunScope,
  worktree: LockedWorktree,
  round: Round,
  status: Promise<Status> | undefined,
  outcome: RunOutcome,
): Promise<boolean> {
  // Find the files and the steps that match them, and install what those need.
  const prepared = await prepareRound(scope, round, status);
  outcome.trusted = prepared.trusted ?? outcome.trusted;

  // The user's own tree with unstaged changes hidden, or a snapshot.
  const workspace = await chooseWorkspace(scope, worktree, round, prepared);
  let passed: boolean;
  try {
    const { inside, jobs } = await enterWorkspace(scope, round, prepared, workspace);

    const viewBefore = await round.plan.policy.mustNotChange?.(inside.context);

    // Each step starts as soon as its result cannot differ from that of running them one by one.
    const steps = await runSchedule(inside, jobs, (job) => runStep(inside, job));
    outcome.steps.push(...steps);

    // Verify that what was checked is what will be committed, and stage or undo the fixes.
    passed = await finishRound(inside, steps, outcome, viewBefore);
  } finally {
    // Unstaged changes come back whatever has happened.
    if (!(await workspace.close())) passed = false;
  }
  return passed;
}

function startScan(context: RepoContext): Promise<Status> {
  const scan = scanWorktree(context);
  // Its failure is thrown where it is awaited, if it ever is.
  scan.catch(() => undefined);
  return scan;
}
