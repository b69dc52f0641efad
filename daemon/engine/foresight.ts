import fs from 'node:fs';
import path from 'node:path';
import { runsUserPatterns } from '../builtins/catalog.js';
import { runBuiltins, type BuiltinRequest, type TimedResult } from '../builtins/run.js';
import type { BuiltinAction, Step } from '../config/model.js';
import { lstatOrNothing } from '../system/inputs.js';
import { stepContext, type Job } from './job.js';
import type { RoundScope } from './scope.js';
import { fromRoot } from './select.js';

/** With more files, running steps side by side gains more than the hand-overs cost. */
const FEW_FILES = 100;
/** Up to this much content takes the built-ins a few milliseconds. */
const SMALL_BYTES = 128 * 1024;

/**
 * Where a round has only built-ins and few files, run them all at once, since handing a task to a
 * worker takes longer than most built-ins do. Work that is sure to be short stays on this thread.
 * If any has a fix, no result is used and the steps run in their order.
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
  if (requests.length < jobs.length || scope.request.options.dryRun) return new Map();
  const small = withSmallContents(scope, requests);
  if (!small && requests.length < 2) return new Map();
  const results = await (small
    ? runBuiltins(small)
    : scope.services.pool.run('runBuiltins', requests, scope.context.signal));
  const isClean = results.every((result) => result.fixes.length === 0 && !result.declined);
  if (small && isClean) scope.services.practice?.note(small);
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
    files: files.map((file) => {
      const copy = elsewhere.get(fromRoot(step, file)) ?? copies?.get(fromRoot(step, file));
      return typeof copy === 'string'
        ? { path: file, source: copy }
        : { path: file, content: copy };
    }),
    added:
      candidates.source === 'staged'
        ? files.filter((file) => added.has(fromRoot(step, file)))
        : undefined,
    standIn: action.original !== undefined,
  };
}

/** The same requests with each file read, once. Undefined if they might hold the daemon up. */
function withSmallContents(
  { context, tree }: RoundScope,
  requests: readonly BuiltinRequest[],
): BuiltinRequest[] | undefined {
  if (requests.some(({ id, args }) => runsUserPatterns(id, args))) return undefined;
  const contents = new Map<string, Buffer | undefined>();
  const root = context.repo.root + path.sep;
  const inMemory = new Set<Uint8Array>();
  let bytes = 0;
  const contentOf = (file: string): Buffer | undefined => {
    if (!contents.has(file)) {
      const known = file.startsWith(root)
        ? tree.cleanContents.get(file.slice(root.length))
        : undefined;
      const stat = known ? undefined : lstatOrNothing(file);
      bytes += known?.length ?? (stat?.isFile() && stat.mode & 0o400 ? stat.size : Infinity);
      contents.set(file, bytes <= SMALL_BYTES ? (known ?? fs.readFileSync(file)) : undefined);
    }
    return contents.get(file);
  };
  const counted = (content: Uint8Array): Uint8Array => {
    if (!inMemory.has(content)) bytes += content.length;
    inMemory.add(content);
    return content;
  };
  const filled = requests.map((request) => ({
    ...request,
    files: request.files.map((file) => ({
      ...file,
      content: file.content
        ? counted(file.content)
        : contentOf(file.source ?? request.context.cwd + path.sep + file.path),
    })),
  }));
  return bytes <= SMALL_BYTES ? filled : undefined;
}
