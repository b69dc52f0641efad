import type { BuiltinAction } from '../config/model.js';
import { prepareEnvironment } from '../languages/index.js';
import { HookdError } from '../system/errors.js';
import { writeFix } from '../worktree/write-fix.js';
import { stepContext, type Job } from './job.js';
import { combine, runProgramJob } from './program.js';
import type { RoundScope } from './scope.js';
import { fromRoot } from './select.js';
import type { Attempt } from './step.js';

export async function runBuiltinJob(
  scope: RoundScope,
  job: Job,
  action: BuiltinAction,
): Promise<Attempt> {
  const { tree, candidates, blame } = scope;
  const { step } = job;
  const { cwd, env, umask, repo, indexFile, signal } = stepContext(scope.context, step);
  if (job.effect !== 'reads') await blame.settle();
  const copies = tree.hiding ? undefined : scope.copies;
  await tree.hiding;

  const added = new Set(
    candidates.entries.filter((entry) => entry.staged === 'A').map((entry) => entry.path),
  );
  const result = await scope.services.pool.run(
    'runBuiltin',
    {
      id: action.id,
      args: action.args,
      context: { cwd, env, umask, repo, indexFile },
      files: job.files.map((file) => ({ path: file, source: copies?.get(fromRoot(step, file)) })),
      added:
        candidates.source === 'staged'
          ? job.files.filter((file) => added.has(fromRoot(step, file)))
          : undefined,
      standIn: action.original !== undefined,
    },
    signal,
  );
  if (scope.hides && (result.fixes.length > 0 || result.declined)) await tree.hide();

  if (result.declined && action.original) {
    const original = await action.original(scope.context);
    const environment =
      original.environment && (await prepareEnvironment(scope.context, original.environment));
    return {
      ...(await runProgramJob(scope, job, original, environment, true)),
      coldReason: result.declined,
    };
  }

  const fixed = result.fixes.map((fix) => ({ ...fix, path: fromRoot(step, fix.path) }));
  for (const { path, before, after } of fixed) {
    if (await writeFix(scope.context, path, before, after)) continue;
    throw new HookdError(
      `${path} changed while \`${step.id}\` was fixing it, and was left alone.`,
      { remedy: 'Try again.' },
    );
  }
  // A commit message is not a tracked file.
  const modified = candidates.source === 'message' ? [] : fixed.map((fix) => fix.path);
  blame.changes.accept(modified);
  const capped = combine([
    { exitCode: result.exitCode, runner: 'built-in', output: Buffer.from(result.output) },
  ]);
  return { ...capped, modified: Promise.resolve(modified) };
}
