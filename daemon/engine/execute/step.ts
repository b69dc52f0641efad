import { millisecondsSince } from '../../system/duration.js';
import { DRY_RUN, skipped, type StepOutcome } from '../events.js';
import { makeJob, withFiles, type Job } from '../plan/job.js';
import { selectByName, TypeSelector } from '../plan/select-files.js';
import type { RoundScope } from '../scope.js';
import { runAction } from './action.js';
import { watchGeneratedFiles } from './generated-files.js';
import type { Result } from './result.js';
import { findStoredPasses } from './stored-passes.js';
import { judge, mayStage } from './verdict.js';

const STORED_PASS: Result = { exitCode: 0, runner: 'cached', output: Buffer.alloc(0) };

/** Run a job whose turn has come, and judge it by its step's policy. */
export async function runStep(scope: RoundScope, planned: Job): Promise<StepOutcome> {
  const { step, terminal } = planned;
  if (scope.request.options.dryRun) {
    const output = Buffer.from(planned.files.join('\n'));
    return { ...skipped(step, DRY_RUN, planned.files.length), output };
  }
  const job = await decide(scope, planned);
  if (typeof job === 'string') return skipped(step, job);

  scope.context.signal.throwIfAborted();
  scope.emit({ type: 'step.started', step, terminal });
  const began = performance.now();
  // Listeners know the step of the plan, and not the one that was decided on in its place.
  const emit: RoundScope['emit'] = (event) =>
    scope.emit('step' in event ? { ...event, step } : event);

  const withGeneratedFiles = await watchGeneratedFiles(scope, job);
  const stored = await findStoredPasses(scope, job);
  const files = stored ? stored.remaining : job.files;
  const result = files
    ? await runUntilSettled({ ...scope, emit }, stored ? withFiles(job, files) : job)
    : STORED_PASS;
  if (files && result.exitCode === 0 && result.skip === undefined && !result.modified?.length) {
    stored?.store();
  }
  const outcome = judge(scope, { ...job, step }, result, millisecondsSince(began));
  return withGeneratedFiles?.(outcome) ?? outcome;
}

/** Some steps learn their files or their command only now. A string is the reason for a skip. */
async function decide({ context, services, files }: RoundScope, job: Job): Promise<Job | string> {
  const { step, terminal } = job;
  if (!step.onTurn) return job;
  const select = async (paths: readonly string[]): Promise<string[]> => {
    const [named = []] = await selectByName([step], paths, services.pool, context.signal);
    const types = new TypeSelector(context.repo.root);
    return named.filter((file) => types.accepts(step, file));
  };
  const named = files.source === 'named';
  const decision = await step.onTurn({ context, files: job.files, named, select });
  if (decision.skip !== undefined) return decision.skip;
  const decided = { ...step, action: decision.action ?? step.action, onTurn: undefined };
  return makeJob(context, { step: decided, files: decision.files ?? job.files, terminal });
}

/** Many fixers fail because they fixed something. Only a second look says if anything is left. */
async function runUntilSettled(scope: RoundScope, job: Job): Promise<Result> {
  const { mode } = scope.request.options;
  const first = await runAction(scope, job);
  const { modified: fixed = [] } = first;
  const isForgiven = mode
    ? mode === 'fix'
    : job.step.onChange === 'stage' && fixed.every((file) => mayStage(scope, file));
  if (first.exitCode === 0 || fixed.length === 0 || !isForgiven) return first;

  const second = await runAction(scope, job);
  return {
    ...second,
    output: second.exitCode === 0 ? first.output : second.output,
    modified: [...new Set([...fixed, ...(second.modified ?? [])])],
  };
}
