import fs from 'node:fs';
import path from 'node:path';
import { runsUserPatterns } from '../builtins/catalog.js';
import { runBuiltins, type BuiltinRequest, type TimedResult } from '../builtins/run.js';
import type { Step } from '../config/model.js';
import { lstatOrNothing } from '../system/inputs.js';
import { builtinRequest } from './builtin.js';
import type { StepOutcome } from './events.js';
import type { Job } from './job.js';
import type { RoundScope } from './scope.js';
import { judge } from './step.js';

/** With more files, running steps side by side gains more than the hand-overs cost. */
const FEW_FILES = 100;
/** Up to this much content takes the built-ins a few milliseconds. */
const SMALL_BYTES = 128 * 1024;

/**
 * Where a round has only built-ins and few files, run them all at once: scheduling one, or handing
 * it to a worker, takes longer than most of them do. Work that is sure to be short stays on this
 * thread. Undefined unless all pass, since only then can their order make no difference.
 */
export async function foresee(
  scope: RoundScope,
  jobs: readonly Job[],
): Promise<Map<Step, StepOutcome> | undefined> {
  const requests = jobs.flatMap((job) => {
    const { action, onTurn, timeoutMs, stageOnly } = job.step;
    const isPlain = !onTurn && !stageOnly && timeoutMs === undefined;
    return action.kind === 'builtin' && isPlain && job.files.length <= FEW_FILES
      ? builtinRequest(scope, job, action)
      : [];
  });
  if (requests.length < jobs.length || scope.request.options.dryRun) return undefined;
  const small = withSmallContents(scope, requests);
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

/** The same requests with each file read, once. Undefined if they might hold the daemon up. */
function withSmallContents(
  { context, tree }: RoundScope,
  requests: readonly BuiltinRequest[],
): BuiltinRequest[] | undefined {
  if (requests.some(({ id, args }) => runsUserPatterns(id, args))) return undefined;
  const root = context.repo.root + path.sep;
  const contents = new Map<string, Uint8Array>();
  let room = SMALL_BYTES;
  const read = (file: string): Uint8Array | undefined => {
    const known = file.startsWith(root) && tree.cleanContents.get(file.slice(root.length));
    if (known) return known;
    const stat = lstatOrNothing(file);
    const isSmall = stat?.isFile() && stat.mode & 0o400 && stat.size <= room;
    return isSmall ? fs.readFileSync(file) : undefined;
  };

  const filled: BuiltinRequest[] = [];
  for (const request of requests) {
    const files = [];
    for (const { path: name, source, content: given } of request.files) {
      const file = source ?? request.context.cwd + path.sep + name;
      let content = contents.get(file);
      if (!content) {
        content = given ?? read(file);
        if (!content || (room -= content.length) < 0) return undefined;
        contents.set(file, content);
      }
      files.push({ path: name, source, content });
    }
    filled.push({ ...request, files });
  }
  return filled;
}
