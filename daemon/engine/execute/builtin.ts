import { isPerFile } from '../../builtins/catalog.js';
import { runBuiltin, type BuiltinRequest, type BuiltinResult } from '../../builtins/run.js';
import type { BuiltinAction } from '../../config/model.js';
import { threadsFor } from '../../runners/pool.js';
import { HookdError } from '../../system/errors.js';
import { writeFix } from '../../workspace/in-place/write-fix.js';
import type { Result } from './action.js';
import { stepContext, type Job } from '../plan/job.js';
import { prepareProgram } from '../plan/environments.js';
import { combine, runProgram } from './program.js';
import { rehearseIfDue } from '../rehearsal.js';
import { onlyChecks, type RoundScope } from '../scope.js';
import { fromRoot } from '../plan/select-files.js';
import { withSmallContents } from '../small-work.js';

export async function runBuiltinJob(
  scope: RoundScope,
  job: Job,
  action: BuiltinAction,
): Promise<Result> {
  const { tree, candidates, blame } = scope;
  const { step } = job;
  if (job.effect !== 'reads') await blame.settle();
  await tree.hiding;
  const result = await runOnThreads(scope, builtinRequest(scope, job, action));
  if (scope.hides && (result.fixes.length > 0 || result.declined)) await tree.hide();

  if (result.declined && action.original) {
    return { ...(await runOriginal(scope, job, action.original)), coldReason: result.declined };
  }

  const fixes = result.fixes.map((fix) => ({ ...fix, path: fromRoot(step, fix.path) }));
  // A commit message is not a tracked file.
  const fixed = candidates.source === 'message' ? [] : fixes.map((fix) => fix.path);
  if (!onlyChecks(scope)) {
    for (const { path, before, after } of fixes) {
      if (await writeFix(scope.context, path, before, after)) continue;
      throw new HookdError(
        `${path} changed while \`${step.id}\` was fixing it, and was left alone.`,
        { remedy: 'Try again.' },
      );
    }
    blame.changes.accept(fixed);
  }
  return {
    exitCode: result.exitCode,
    runner: 'built-in',
    output: Buffer.from(result.output),
    fixed,
  };
}

export function builtinRequest(
  scope: RoundScope,
  { step, files }: Job,
  action: BuiltinAction,
): BuiltinRequest {
  const { candidates, elsewhere, tree } = scope;
  const { cwd, env, umask, repo, indexFile } = stepContext(scope.context, step);
  const copies = tree.hiding ? undefined : scope.copies;
  const { added } = candidates;
  return {
    id: action.id,
    args: action.args,
    context: { cwd, env, umask, repo, indexFile },
    files: files.map((file) => {
      const copy = elsewhere.get(fromRoot(step, file)) ?? copies?.get(fromRoot(step, file));
      return typeof copy === 'string'
        ? { path: file, source: copy }
        : { path: file, content: copy };
    }),
    added: added && files.filter((file) => added.has(fromRoot(step, file))),
    standIn: action.original !== undefined,
  };
}

/** Little work stays on this thread, and much is shared out among the workers. */
async function runOnThreads(
  { services, context }: RoundScope,
  request: BuiltinRequest,
): Promise<Omit<BuiltinResult, 'diagnostics'>> {
  const small = withSmallContents([request])?.[0];
  if (small) return runBuiltin(small);

  const { id, args, files } = request;
  const count = isPerFile(id, args) ? threadsFor(files.length) : 1;
  const share = Math.ceil(files.length / count);
  const results = await Promise.all(
    Array.from({ length: count }, (_, index) => {
      const part = { ...request, files: files.slice(index * share, (index + 1) * share) };
      return services.pool.run('runBuiltin', part, context.signal);
    }),
  );
  return (
    results.find((result) => result.declined) ?? {
      ...combine(
        results.map(({ exitCode, output }) => ({ exitCode, output: Buffer.from(output) })),
      ),
      fixes: results.flatMap((result) => result.fixes),
    }
  );
}

async function runOriginal(
  scope: RoundScope,
  job: Job,
  find: NonNullable<BuiltinAction['original']>,
): Promise<Result> {
  const original = await find(scope.context);
  const environment = await prepareProgram(scope.context, job.step, original);
  const { result, modified } = await scope.blame.watch(job, true, () =>
    rehearseIfDue(scope, job, (inner, part) => runProgram(inner, part, original, environment)),
  );
  return { ...result, fixed: [...(result.fixed ?? []), ...(await modified)] };
}
