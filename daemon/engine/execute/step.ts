import fs from 'node:fs';
import path from 'node:path';
import type { Step } from '../../config/model.js';
import { millisecondsSince } from '../../system/duration.js';
import { explainError, HookdError } from '../../system/errors.js';
import { attempt, type Attempt, type Result } from './action.js';
import { consultCache } from '../cache.js';
import { skipped, type StepOutcome } from '../events.js';
import type { Job } from '../plan/job.js';
import { watchProducts } from './generated-files.js';
import { onlyChecks, type RoundScope } from '../scope.js';

const CACHED: Attempt = {
  exitCode: 0,
  runner: 'cached',
  output: Buffer.alloc(0),
  modified: Promise.resolve([]),
};

/** Run a job, and judge it by its step's policy. */
export async function runStep(
  scope: RoundScope,
  job: Job,
  awaited: boolean,
): Promise<{ verdict: Promise<StepOutcome> }> {
  scope.context.signal.throwIfAborted();
  scope.emit({ type: 'step.started', step: job.step, terminal: job.terminal });
  const began = performance.now();
  if (job.step.onChange.startsWith('stage') && job.effect !== 'reads') {
    await scope.blame.settle();
    await scope.tree.noteSaves([...job.paths].filter((file) => scope.mayStage(file, job.paths)));
  }
  const withProducts = await watchProducts(scope, job);
  const cache = await consultCache(scope, job);
  const result =
    cache?.remaining === null
      ? CACHED
      : await attemptUntilSettled(scope, cache?.remaining ?? job, awaited || !!withProducts);
  const durationMs = millisecondsSince(began);

  const verdict = result.modified.then((modified) => {
    if (result.exitCode === 0 && result.skip === undefined && modified.length === 0) cache?.store();
    const outcome = judge(scope, job, result, modified, durationMs);
    return withProducts?.(outcome) ?? outcome;
  });
  // What later steps write is not this one's.
  if (withProducts) await verdict;
  verdict.catch(() => undefined);
  return { verdict };
}

/** Many fixers fail because they fixed something. Only a second look says if anything is left. */
async function attemptUntilSettled(
  scope: RoundScope,
  job: Job,
  awaited: boolean,
): Promise<Attempt> {
  const { mode } = scope.request.options;
  const forgives = mode === 'fix' || (mode === undefined && job.step.onChange === 'stage');
  const first = await attempt(scope, job, awaited || forgives);
  if (!forgives || first.exitCode === 0) return first;
  const fixed = await first.modified;
  if (fixed.length === 0 || (mode !== 'fix' && !fixed.every((file) => scope.mayStage(file)))) {
    return first;
  }

  scope.tree.noteFixes(withinReach(scope, job, fixed));
  const second = await attempt(scope, job, true);
  const modified = [...new Set([...fixed, ...(await second.modified)])];
  return {
    ...second,
    output: second.exitCode === 0 ? first.output : second.output,
    modified: Promise.resolve(modified),
  };
}

export function judge(
  scope: RoundScope,
  job: Job,
  result: Result,
  modified: string[],
  durationMs: number,
): StepOutcome {
  const { step } = job;
  const { exitCode, runner, coldReason, skip } = result;
  const { mode } = scope.request.options;
  if (!onlyChecks(scope)) scope.tree.noteFixes(withinReach(scope, job, modified));
  if (skip !== undefined && modified.length === 0) {
    return { ...skipped(step, skip, job.files.length), durationMs };
  }

  const toStage = exitCode === 0 ? fixesToStage(scope, job, modified) : [];
  const tolerated = mode
    ? mode === 'fix'
    : step.onChange === 'allow' || step.onChange === 'stage-given' || toStage.length > 0;
  const failed = exitCode !== 0 || (modified.length > 0 && !tolerated);
  const advice = failed && step.failureMessage ? `\n${step.failureMessage}\n` : '';
  const output = advice ? Buffer.concat([result.output, Buffer.from(advice)]) : result.output;
  if (failed || step.verbose || scope.request.verbose) appendLog(scope, step, output);
  const fixed = new Set(result.fixed);
  const status = !failed ? 'passed' : step.warnOnly ? 'warned' : 'failed';
  return {
    step,
    status,
    runner,
    coldReason,
    files: job.files.length,
    exitCode,
    modified,
    unapplied:
      onlyChecks(scope) && modified.length > 0 && modified.every((file) => fixed.has(file)),
    toStage,
    claims: !failed && step.onChange === 'stage-given' && !step.stageOnly ? job.paths : undefined,
    staged: toStage.length > 0,
    durationMs,
    output,
  };
}

/** A step that is handed files rarely changes others: an editor is the likelier author. */
function withinReach(
  { given }: RoundScope,
  { step: { action }, paths }: Job,
  files: string[],
): string[] {
  const isHanded = action.kind === 'program' && action.passFiles !== false && paths.size > 0;
  return isHanded ? files.filter((file) => paths.has(file) || given.has(file)) : files;
}

function fixesToStage(
  { mayStage, given }: RoundScope,
  { step }: Job,
  modified: string[],
): string[] {
  if (step.onChange === 'stage-given') return modified.filter((file) => mayStage(file, given));
  return step.onChange === 'stage' && modified.every((file) => mayStage(file)) ? modified : [];
}

function appendLog({ context }: RoundScope, step: Step, output: Buffer): void {
  const text = output
    .toString('latin1')
    .replace(/^[ \t-\r]+/, '')
    .trimEnd();
  if (text === '' || !step.logFile) return;
  const file = path.resolve(context.repo.root, step.dir, step.logFile);
  try {
    fs.appendFileSync(file, `${text}\n`, { encoding: 'latin1', mode: 0o666 & ~context.umask });
  } catch (cause) {
    throw new HookdError(`Cannot write the log of \`${step.id}\`: ${explainError(cause)}`, {
      remedy: 'Correct its `log_file`.',
      cause,
    });
  }
}
