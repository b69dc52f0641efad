import { skipped, type StepOutcome } from './events.js';
import { makeJob, type Job } from './plan/job.js';
import type { RoundScope } from './scope.js';
import { selectByName, TypeSelector } from './plan/select-files.js';
import { runStep } from './execute/step.js';

/** Run a job as it stands now that its turn has come. */
export async function takeTurn(
  scope: RoundScope,
  job: Job,
  awaited: boolean,
): Promise<{ verdict: Promise<StepOutcome> }> {
  const { context, services, candidates } = scope;
  const { step } = job;
  if (!step.onTurn) return runStep(scope, job, awaited);

  const select = async (paths: readonly string[]): Promise<string[]> => {
    const [named = []] = await selectByName([step], paths, services.pool, context.signal);
    return new TypeSelector(context.repo.root).select(step, named);
  };
  const turn = { context, files: job.files, named: candidates.source === 'named', select };
  const { skip, files = job.files, action = step.action } = await step.onTurn(turn);
  if (skip !== undefined) return { verdict: Promise.resolve(skipped(step, skip)) };

  // Listeners know the step of the plan, and not the one that stands in for it.
  const emit: RoundScope['emit'] = (event) =>
    scope.emit('step' in event ? { ...event, step } : event);
  const decided = makeJob(context, { ...step, action, onTurn: undefined }, files, job.terminal);
  const { verdict } = await runStep({ ...scope, emit }, decided, awaited);
  return { verdict: verdict.then((outcome) => ({ ...outcome, step })) };
}
