import { isPerFile, runsUserPatterns } from '../builtins/catalog.js';
import { runBuiltins, type BuiltinFile, type BuiltinRequest, type Pass } from '../builtins/run.js';
import { threadsFor } from '../runners/pool.js';
import { builtinRequest } from './execute/builtin.js';
import { shareFiles } from './schedule/conflicts.js';
import type { StepOutcome } from './events.js';
import type { Job } from './plan/job.js';
import type { RoundScope } from './scope.js';
import { withSmallContents } from './small-work.js';
import { judge } from './execute/step.js';

/** With more files, running hooks side by side gains more than the hand-overs cost. */
const FEW_FILES = 100;
/** A thread keeps this many small files in memory, for all the hooks that read them. */
const FILES_AT_ONCE = 250;

const NO_WORK: Pass = { output: Buffer.alloc(0), durationMs: 0 };

/** Requests that one thread runs in turn, by their place in the round. */
type Share = Map<number, BuiltinRequest>;

/**
 * Where a round has only built-ins, run them all at once: that reads each file once, and scheduling
 * a hook, or handing it to a worker, takes longer than most of them do.
 * Gives the jobs that pass in whatever order they run. Undefined for any other kind of round.
 */
export async function foresee(
  scope: RoundScope,
  jobs: readonly Job[],
): Promise<Map<Job, Pass> | undefined> {
  // The schedule is what finds steps that need each other.
  if (scope.round.plan.steps.some(({ needs }) => needs.length > 0)) return undefined;
  if (scope.request.options.dryRun) return undefined;
  const requests: BuiltinRequest[] = [];
  for (const job of jobs) {
    const { action, onTurn, timeoutMs, stageOnly } = job.step;
    if (action.kind !== 'builtin' || onTurn || stageOnly || timeoutMs !== undefined) {
      return undefined;
    }
    requests.push(builtinRequest(scope, job, action));
  }
  const small = withSmallContents(requests, scope.tree.cleanContents);
  // A failure that ends the run is not to wait for work that may be long.
  const stops = scope.request.options.failFast || jobs.some(({ step }) => step.failFast);
  if (!small && (stops || requests.length < 2)) return undefined;
  const results = await (small
    ? runBuiltins(small)
    : requests.every(({ files }) => files.length <= FEW_FILES)
      ? scope.services.pool.run('runBuiltins', requests, scope.context.signal)
      : runShared(scope, requests));

  const fixers = jobs.filter((job, index) => !results[index] && job.effect !== 'reads');
  const passes = new Map<Job, Pass>();
  for (const [index, job] of jobs.entries()) {
    const pass = results[index];
    if (pass && !fixers.some((fixer) => shareFiles(fixer, job))) passes.set(job, pass);
  }
  if (small && passes.size === jobs.length) scope.services.practice?.note(small);
  return passes;
}

/** Stands in for running a job whose pass was foreseen. */
export function takePass(scope: RoundScope, job: Job, { output, durationMs }: Pass): StepOutcome {
  scope.emit({ type: 'step.started', step: job.step, terminal: false });
  const result = { exitCode: 0, runner: 'built-in', output: Buffer.from(output) } as const;
  return judge(scope, job, result, [], durationMs);
}

/**
 * Shares run in no order, so hooks with a pattern of the user's are left out: one could take for
 * ever on a line that an earlier hook would have fixed.
 */
async function runShared(
  { services, context }: RoundScope,
  requests: readonly BuiltinRequest[],
): Promise<(Pass | undefined)[]> {
  const totals = requests.map(({ id, args }) => (runsUserPatterns(id, args) ? undefined : NO_WORK));
  const queue = shareOut(requests);
  const work = async (): Promise<void> => {
    for (let share; (share = queue.shift());) {
      const open = [...share].filter(([index]) => totals[index]);
      if (open.length === 0) continue;
      const parts = open.map(([, request]) => request);
      const results = await services.pool.run('runBuiltins', parts, context.signal);
      for (const [at, [index]] of open.entries()) totals[index] = sum(totals[index], results[at]);
    }
  };
  const lanes = threadsFor(Math.max(...requests.map(({ files }) => files.length)));
  await Promise.all(Array.from({ length: lanes }, work)).finally(() => queue.splice(0));
  return totals;
}

/** A hook that passes says nothing of any one file, so every share of it says the same. */
function sum(a: Pass | undefined, b: Pass | undefined): Pass | undefined {
  return a && b && { output: b.output, durationMs: a.durationMs + b.durationMs };
}

/** All the `perFile` hooks of a file are in one share. Any other hook gets its files whole. */
function shareOut(requests: readonly BuiltinRequest[]): Share[] {
  const alone: Share[] = [];
  const shares: Share[] = [];
  const places = new Map<string, number>();
  for (const [index, request] of requests.entries()) {
    if (request.files.length === 0 || !isPerFile(request.id, request.args)) {
      if (request.files.length > FILES_AT_ONCE) alone.push(new Map([[index, request]]));
      else (shares[0] ??= new Map()).set(index, request);
      continue;
    }
    const lists: BuiltinFile[][] = [];
    for (const file of request.files) {
      const place = places.get(file.path) ?? Math.floor(places.size / FILES_AT_ONCE);
      places.set(file.path, place);
      (lists[place] ??= []).push(file);
    }
    lists.forEach((files, place) =>
      (shares[place] ??= new Map()).set(index, { ...request, files, added: undefined }),
    );
  }
  return [...alone, ...shares];
}
