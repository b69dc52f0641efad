import type { BuiltinRequest, TimedResult } from '../builtins/run.js';
import type { BuiltinAction, Step } from '../config/model.js';
import { stepContext, type Job } from './job.js';
import type { RoundScope } from './scope.js';
import { fromRoot } from './select.js';

/** With more files, running steps side by side gains more than the hand-overs cost. */
const FEW_FILES = 100;

/**
 * Where a round has only built-ins and few files, run them all in one task: handing a task to a
 * worker takes longer than most built-ins do. If any has a fix, none of the results
 * is used, and the steps run in their order.
 */
export async function foresee(
  scope: RoundScope,
  jobs: readonly Job[],
): Promise<Map<Step, TimedResult>> {
  const requests = jobs.flatMap((job) => {
    const { action, onTurn, timeoutMs } = job.step;
    const isPlain =
      action.kind === 'builtin' &&
      !onTurn &&
      timeoutMs === undefined &&
      job.files.length <= FEW_FILES;
    return isPlain ? builtinRequest(scope, job, action) : [];
  });
  if (requests.length < 2 || requests.length < jobs.length || scope.request.options.dryRun)
    return new Map();
  const results = await scope.services.pool.run('runBuiltins', requests, scope.context.signal);
  const isClean = results.every((result) => result.fixes.length === 0 && !result.declined);
  return new Map(
    isClean ? results.map((result, index) => [(jobs[index] as Job).step, result]) : [],
  );
}

export function builtinRequest(
  scope: RoundScope,
  { step, files }: Job,
  action: BuiltinAction,
): BuiltinRequest {
  const { candidates, elsewhere, tree } = scope;
  const { cwd, env, umask, repo, indexFile } = stepContext(scope.context, step);
  const copies = tree.hiding ? undefined : scope.copies;
  const added = new Set(
    candidates.entries.filter(({ staged }) => staged === 'A').map(({ path }) => path),
  );
  return {
    id: action.id,
    args: action.args,
    context: { cwd, env, umask, repo, indexFile },
    files: files.map((file) => ({
      path: file,
      source: elsewhere.get(fromRoot(step, file)) ?? copies?.get(fromRoot(step, file)),
    })),
    added:
      candidates.source === 'staged'
        ? files.filter((file) => added.has(fromRoot(step, file)))
        : undefined,
    standIn: action.original !== undefined,
  };
}
