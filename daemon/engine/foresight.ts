import { runBuiltins, type TimedResult } from '../builtins/run.js';
import type { Step } from '../config/model.js';
import { builtinRequest } from './builtin.js';
import type { StepOutcome } from './events.js';
import type { Job } from './job.js';
import type { RoundScope } from './scope.js';
import { withSmallContents } from './small-work.js';
import { judge } from './step.js';

/** With more files, running steps side by side gains more than the hand-overs cost. */
const FEW_FILES = 100;

/**
 * Where a round has only built-ins and few files, run them all at once: scheduling one, or handing
 * it to a worker, takes longer than most of them do.
 * Undefined unless all pass, since only then can their order make no difference.
 */
export async function foresee(
  scope: RoundScope,
  jobs: readonly Job[],
): Promise<Map<Step, StepOutcome> | undefined> {
  // The schedule is what finds steps that need each other.
  if (scope.round.plan.steps.some(({ needs }) => needs.length > 0)) return undefined;
  const requests = jobs.flatMap((job) => {
    const { action, onTurn, timeoutMs, stageOnly } = job.step;
    const isPlain = !onTurn && !stageOnly && timeoutMs === undefined;
    return action.kind === 'builtin' && isPlain && job.files.length <= FEW_FILES
      ? builtinRequest(scope, job, action)
      : [];
  });
  if (requests.length < jobs.length || scope.request.options.dryRun) return undefined;
  const small = withSmallContents(requests, scope.tree.cleanContents);
  if (!small && requests.length < 2) return undefined;
  const results = await (small
    ? runBuiltins(small)
    : scope.services.pool.run('runBuiltins', requests, scope.context.signal));
  if (results.length < jobs.length) return undefined;
  if (small) scope.services.practice?.note(small);
  return new Map(
    jobs.map((job, index) => {
      const { output, durationMs } = results[index] as TimedResult;
      const result = { exitCode: 0, runner: 'built-in', output: Buffer.from(output) } as const;
      return [job.step, judge(scope, job, result, [], durationMs)];
    }),
  );
}
