import type { Writer } from '../../workspace/workspace.js';
import { withFiles, type Job } from '../plan/job.js';
import { fromRoot } from '../plan/select-files.js';
import type { RoundScope } from '../scope.js';
import type { Result } from './result.js';

type Perform = (scope: RoundScope, job: Job) => Promise<Result>;

/** Do a job's work with the workspace looking on, and add what it modified to its result. */
export async function watched(scope: RoundScope, job: Job, perform: Perform): Promise<Result> {
  if (job.effect === 'reads') return perform(scope, job);
  const { result, modified } = await scope.workspace.watch(
    writerOf(scope, job, perform),
    (context) => perform({ ...scope, context }, job),
  );
  return { ...result, modified: [...new Set([...(result.modified ?? []), ...modified])] };
}

export function writerOf(scope: RoundScope, job: Job, perform: Perform): Writer {
  const { step, effect, terminal } = job;
  const { policy } = scope.round.plan;
  const isKnown = effect !== 'unknown';
  const rerun: Writer['rerun'] = (changed) => {
    const files = job.files.filter((file) => !isKnown || changed.has(fromRoot(step, file)));
    return perform({ ...scope, emit: () => {} }, withFiles(job, files));
  };
  // A script that is shown the tree as it is makes no claim about what is staged.
  const isRepeatable = policy.hideUnstaged && !terminal && !step.nested;
  return {
    id: step.id,
    paths: scope.files.source === 'message' ? new Set() : job.paths,
    isKnown,
    needsAllChanges:
      step.onChange !== 'allow' ||
      Boolean(policy.failOnChanges || step.cache || scope.request.options.mode),
    startsRun: step.nested !== undefined,
    unit: step.stagingUnit,
    rerun: isRepeatable ? rerun : undefined,
  };
}
