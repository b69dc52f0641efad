import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { Policy } from '../config/model.js';
import { unstagedDiff } from '../git/files.js';
import { enterRepository, type RepoContext } from '../git/repository.js';
import { readStaged } from '../git/status.js';
import type { Notice, RunContext } from '../system/context.js';
import { millisecondsSince } from '../system/duration.js';
import { exitCodeOf, HookdError, INTERRUPTED } from '../system/errors.js';
import { openGuard } from '../workspace/in-place/workspace.js';
import { claimTerminal } from './plan/matching-steps.js';
import { type Emit, type RunOutcome } from './events.js';
import { withOuterOptions } from './plan/nested-run.js';
import { allowCodeLoading } from './plan/code-loading.js';
import { planRounds } from './plan/rounds.js';
import { isWarmOnly, type RunRequest } from './request.js';
import { runRound } from './round.js';
import type { RunScope } from './scope.js';
import type { Services } from './services.js';
import { NeedsTerminal } from './plan/terminal.js';
import { Tree } from './tree.js';

/**
 * Run the hooks for one request. Every failure, ours included, ends in an outcome that does not
 * pass. The one exception is `NeedsTerminal`, thrown before any step has started.
 */
export async function runHooks(
  caller: RunContext,
  request: RunRequest,
  services: Services,
  listener: Emit,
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
    listener({ type: 'notice', notice });
  };
  setMaxListeners(0, caller.signal);

  try {
    const context = await enterRepository({ ...caller, notify });
    outcome.repo = context.repo.root;
    const { id, repo, event, status, startedAt, durationMs } = outcome;
    listener({ type: 'run.started', run: { id, repo, event, status, startedAt, durationMs } });
    const base = {
      request: withOuterOptions(request, caller.env),
      services,
      emit: listener,
      callerCwd: caller.cwd,
    };
    const passed = isWarmOnly(request) || (await runGuarded(context, base, outcome));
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
  listener({ type: 'run.finished', outcome });
  return outcome;
}

async function runGuarded(
  context: RepoContext,
  base: Omit<RunScope, 'context' | 'tree' | 'vouch'>,
  outcome: RunOutcome,
): Promise<boolean> {
  // Opened before the config is read, because a run that died may have left the config hidden.
  const guard = context.repo.bare ? undefined : await openGuard(context);
  const guarded = guard?.context ?? context;
  const scope: RunScope = {
    ...base,
    context: guarded,
    tree: new Tree(guarded, guard),
    vouch: (content) => (outcome.trusted = { ...content, repo: context.repo.commonDir }),
  };
  const { codeLoading, revoke } = allowCodeLoading(base.services, async () => true);
  const began = performance.now();
  let passed = true;
  let policy: Policy | undefined;
  try {
    const { options, color = false } = scope.request;
    const rounds = await planRounds(scope, codeLoading);
    for (const round of rounds.slice(1)) claimTerminal(scope, round.steps);
    for (const round of rounds) {
      outcome.event = round.trigger.event;
      const steps = await runRound(scope, round);
      outcome.steps.push(...steps);
      passed &&= !steps.some((step) => step.status === 'failed');
      if (!passed && options.failFast) break;
    }
    policy = rounds[0]?.plan.policy;
    const changed = new Set(outcome.steps.flatMap((step) => step.modified));
    if (policy?.failOnChanges && !options.mode && changed.size > 0) {
      passed = false;
      const message = `The config fails a run that changes files: ${[...changed].join(', ')}`;
      guarded.notify({ level: 'warning', message });
    }
    if (!passed && (options.showDiff || policy?.showDiff)) {
      outcome.diff = await unstagedDiff(guarded, color);
    }
    const failedUnits = outcome.steps.flatMap(({ step, status }) =>
      status === 'failed' ? (step.stagingUnit ?? []) : [],
    );
    for (const result of outcome.steps) {
      if (failedUnits.includes(result.step.stagingUnit ?? '')) {
        Object.assign(result, { toStage: [], staged: false });
      }
    }
    const spoiled = new Set(
      outcome.steps.flatMap((step) => (step.status === 'failed' ? step.modified : [])),
    );
    const fixes = [...new Set(outcome.steps.flatMap((step) => step.toStage))].filter(
      (file) => !spoiled.has(file),
    );
    if (fixes.length > 0) await guard?.stage(fixes);
    if (fixes.length > 0 && policy?.refuseEmpty && (await readStaged(guarded)).length === 0) {
      throw new HookdError('The fixes undid every staged change, so the commit would be empty.', {
        remedy: 'To make it all the same: git commit --allow-empty',
      });
    }
  } finally {
    await revoke();
    if ((await guard?.close())?.intact === false) passed = false;
  }
  const ran = outcome.steps.filter(({ status }) => status !== 'skipped');
  if (ran.length > 0) {
    const stepMs = new Map(ran.map(({ step, durationMs }) => [step.key, durationMs]));
    await policy?.conclude?.(context, { totalMs: millisecondsSince(began), stepMs });
  }
  return passed;
}
