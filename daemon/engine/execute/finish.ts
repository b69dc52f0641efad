import type { TreeView } from '../../config/model.js';
import { unstagedDiff } from '../../git/files.js';
import { readStaged } from '../../git/status.js';
import { HookdError } from '../../system/errors.js';
import type { RunOutcome, StepOutcome } from '../events.js';
import type { RoundScope } from '../scope.js';
import { mayStage } from './verdict.js';

/** Give a round its verdict, and have the workspace verify it and stage or undo the fixes. */
export async function finishRound(
  scope: RoundScope,
  steps: readonly StepOutcome[],
  outcome: RunOutcome,
  viewBefore: TreeView | undefined,
): Promise<boolean> {
  const { context, request, round, workspace } = scope;
  const { policy } = round.plan;
  const { mode, showDiff } = request.options;
  const failed = steps.filter(({ status }) => status === 'failed');
  let passed = failed.length === 0;

  const modified = [...new Set(steps.flatMap((step) => step.modified))];
  const forbidden = policy.failOnChanges ? modified : await changedSince(scope, viewBefore);
  if (!mode && forbidden.length > 0) {
    passed = false;
    const message = `The config fails a run that changes files: ${forbidden.join(', ')}`;
    context.notify({ level: 'warning', message });
  }
  if (!passed && (showDiff || policy.showDiff)) {
    outcome.diff = await unstagedDiff(context, request.color ?? false);
  }

  const failedUnits = new Set(failed.flatMap(({ step }) => step.stagingUnit ?? []));
  const spoiled = new Set(failed.flatMap((step) => step.modified));
  for (const result of steps) {
    // Of steps that overlap, any may be found to have made a change to this one's files.
    const { step, stagesGiven, toStage } = result;
    const byOthers = modified.filter((file) => stagesGiven && mayStage(scope, file, stagesGiven));
    const all = failedUnits.has(step.stagingUnit ?? '') ? [] : [...toStage, ...byOthers];
    result.toStage = [...new Set(all)].filter((file) => !spoiled.has(file));
    result.staged = result.toStage.length > 0;
  }
  const stage = [...new Set(steps.flatMap((step) => step.toStage))];
  // Whoever asks for fixes by name wants to keep those that could be made.
  const undo = scope.files.source === 'staged' ? failedUnits : new Set<string>();
  for (const result of steps) result.undone = undo.has(result.step.stagingUnit ?? '');
  const restage = new Set(steps.flatMap(({ stagesGiven = [] }) => [...stagesGiven]));
  if (!(await workspace.finish({ passed, stage, restage, undo }))) return false;

  // A task may have staged something itself.
  const mayHaveStaged = passed && steps.some(({ status }) => status === 'passed');
  const hasStaged = stage.length > 0 || (mayHaveStaged && scope.files.source === 'staged');
  if (hasStaged && policy.refuseEmpty) await refuseEmptyCommit(scope);
  return passed;
}

/** As under the original tool, a commit that only deletes files counts as empty. */
async function refuseEmptyCommit({ context }: RoundScope): Promise<void> {
  const entries = await readStaged(context);
  if (entries.some(({ staged }) => staged !== 'D')) return;
  throw entries.length === 0
    ? new HookdError('The fixes undid every staged change, so the commit would be empty.', {
        remedy: 'To make it all the same: git commit --allow-empty',
      })
    : new HookdError('After the fixes, the commit would only delete files.', {
        remedy: 'See `git diff --staged`, and commit again if that is what you want.',
      });
}

async function changedSince(
  { context, round }: RoundScope,
  before: TreeView | undefined,
): Promise<string[]> {
  const after = await round.plan.policy.mustNotChange?.(context);
  if (!before || !after) return [];
  const paths = new Set([...before.keys(), ...after.keys()]);
  return [...paths].filter((file) => before.get(file) !== after.get(file)).sort();
}
