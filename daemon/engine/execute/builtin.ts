import fs from 'node:fs';
import path from 'node:path';
import { isPerFile, runsUserPatterns } from '../../builtins/catalog.js';
import { runBuiltin, type BuiltinRequest, type BuiltinResult } from '../../builtins/run.js';
import type { BuiltinAction } from '../../config/model.js';
import { threadsFor } from '../../runners/pool.js';
import { prepareProgram } from '../plan/environments.js';
import { stepContext, type Job } from '../plan/job.js';
import { fromRoot } from '../plan/select-files.js';
import type { RoundScope } from '../scope.js';
import { runProgram } from './program.js';
import { combine, type Result } from './result.js';
import { watched, writerOf } from './watch.js';

/** This much takes a built-in a few milliseconds, which the daemon's own thread can spare. */
const SMALL = { bytes: 128 * 1024, files: 100 };

/** A built-in only works out its fixes. The workspace writes them. */
export async function runBuiltinAction(
  scope: RoundScope,
  job: Job,
  action: BuiltinAction,
): Promise<Result> {
  const { step, files } = job;
  const { cwd, env, umask, repo, indexFile } = stepContext(scope.context, step);
  const { added } = scope.files;
  const request: BuiltinRequest = {
    id: action.id,
    args: action.args,
    context: { cwd, env, umask, repo, indexFile },
    files: files.map((file) => ({ path: file })),
    added: added && files.filter((file) => added.has(fromRoot(step, file))),
    standIn: action.original !== undefined,
  };
  const result = await (isSmall(request) ? runBuiltin(request) : runOnPool(scope, request));

  if (result.declined && action.original) {
    const original = await action.original(scope.context);
    const environment = await prepareProgram(scope.context, step, original);
    const ran = await watched(scope, job, (inner, part) =>
      runProgram(inner, part, original, environment),
    );
    return { ...ran, coldReason: result.declined };
  }

  const fixes = result.fixes.map((fix) => ({ ...fix, path: fromRoot(step, fix.path) }));
  const writer = writerOf(scope, job, (inner, part) => runBuiltinAction(inner, part, action));
  await scope.workspace.writeFixes(writer, fixes);
  return {
    exitCode: result.exitCode,
    runner: 'built-in',
    output: Buffer.from(result.output),
    // A commit message is not a tracked file.
    modified: scope.files.source === 'message' ? [] : fixes.map((fix) => fix.path),
  };
}

/** A pattern of the user's can take any time, and can be stopped only in a worker. */
function isSmall({ id, args, files, context }: BuiltinRequest): boolean {
  if (files.length > SMALL.files || runsUserPatterns(id, args)) return false;
  let bytes = 0;
  for (const file of files) {
    const stat = fs.lstatSync(path.resolve(context.cwd, file.path), { throwIfNoEntry: false });
    if (!stat?.isFile()) return false;
    bytes += stat.size;
  }
  return bytes <= SMALL.bytes;
}

/** Many files are shared out among several threads, if the hook judges each by itself. */
async function runOnPool(
  { services, context }: RoundScope,
  request: BuiltinRequest,
): Promise<Omit<BuiltinResult, 'diagnostics'>> {
  const { id, args, files } = request;
  const count = isPerFile(id, args) ? threadsFor(files.length) : 1;
  const share = Math.ceil(files.length / count);
  const results = await Promise.all(
    Array.from({ length: count }, (_, index) => {
      const part = { ...request, files: files.slice(index * share, (index + 1) * share) };
      return services.pool.run('runBuiltin', part, context.signal);
    }),
  );
  // A hook that passes says nothing of any one file, so every share that passes says the same.
  const firstPass = results.findIndex(({ exitCode }) => exitCode === 0);
  const parts = results
    .filter(({ exitCode }, index) => exitCode !== 0 || index === firstPass)
    .map(({ exitCode, output }) => ({ exitCode, output: Buffer.from(output) }));
  const fixes = results.flatMap((result) => result.fixes);
  return results.find((result) => result.declined) ?? { ...combine(parts), fixes };
}
