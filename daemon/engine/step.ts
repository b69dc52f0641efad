import fs from 'node:fs';
import path from 'node:path';
import type { StepResult } from '../../api-schema/runs.js';
import { explainError, HookdError } from '../system/errors.js';
import { LIMITS } from '../system/limits.js';
import { OutputBuffer } from '../system/output-buffer.js';
import { runBuiltinJob } from './builtin.js';
import { consultCache } from './cache.js';
import { millisecondsSince, type StepOutcome } from './events.js';
import { stepContext, type Job } from './job.js';
import { runProgramJob } from './program.js';
import type { RoundScope } from './scope.js';

/** What came of running a job once. */
export interface Attempt extends Pick<StepResult, 'exitCode' | 'runner' | 'coldReason'> {
  output: Buffer;
  /** May be known only later: see blame.ts. */
  modified: Promise<string[]>;
}

/** The exit code of `timeout(1)`. */
const TIMED_OUT = 124;

/** Run a job, and judge it by its step's policy. */
export async function runStep(
  scope: RoundScope,
  job: Job,
  awaited: boolean,
): Promise<{ verdict: Promise<StepOutcome> }> {
  const { step } = job;
  scope.context.signal.throwIfAborted();
  scope.emit({ type: 'step.started', step, terminal: job.terminal });
  const began = performance.now();
  const stages = (files: string[]): boolean =>
    step.onChange === 'stage' && files.length > 0 && files.every(scope.mayStage);

  const cache = await consultCache(scope, job);
  let attempt: Attempt =
    cache?.remaining === null
      ? { exitCode: 0, runner: 'cached', output: Buffer.alloc(0), modified: Promise.resolve([]) }
      : await attemptInTime(scope, cache?.remaining ?? job, awaited || step.onChange === 'stage');
  if (step.onChange === 'stage' && attempt.exitCode !== 0 && stages(await attempt.modified)) {
    // Many fixers fail because they fixed something. Only a second look says if anything is left.
    const [first, second] = [attempt, await attemptInTime(scope, job, true)];
    const modified = [...new Set([...(await first.modified), ...(await second.modified)])];
    attempt = {
      ...second,
      output: second.exitCode === 0 ? first.output : second.output,
      modified: Promise.resolve(modified),
    };
  }
  const durationMs = millisecondsSince(began);

  const verdict = attempt.modified.then((modified): StepOutcome => {
    scope.tree.noteFixes(modified);
    const staged = attempt.exitCode === 0 && stages(modified);
    const failed =
      attempt.exitCode !== 0 || (modified.length > 0 && !staged && step.onChange !== 'allow');
    if (attempt.exitCode === 0 && modified.length === 0) cache?.store();
    if (step.logFile && (failed || step.verbose || scope.request.verbose))
      appendLog(scope, job, attempt.output);
    const status = !failed ? 'passed' : step.warnOnly ? 'warned' : 'failed';
    return { ...attempt, step, status, files: job.files.length, modified, staged, durationMs };
  });
  verdict.catch(() => undefined);
  return { verdict };
}

async function attemptInTime(scope: RoundScope, job: Job, awaited: boolean): Promise<Attempt> {
  const { timeoutMs } = job.step;
  if (timeoutMs === undefined) return attemptOnce(scope, job, awaited);

  const outer = scope.context.signal;
  const controller = new AbortController();
  const abort = (): void => controller.abort(outer.reason);
  const timer = setTimeout(abort, timeoutMs);
  outer.throwIfAborted();
  outer.addEventListener('abort', abort);
  const printed = new OutputBuffer(LIMITS.outputBytes);
  const emit: RoundScope['emit'] = (event) => {
    if (event.type === 'step.output') printed.append(event.chunk);
    scope.emit(event);
  };
  try {
    return await attemptOnce(
      { ...scope, emit, context: { ...scope.context, signal: controller.signal } },
      job,
      awaited,
    );
  } catch (error) {
    if (outer.aborted || !controller.signal.aborted) throw error;
    printed.append(Buffer.from(`\nStopped after ${timeoutMs / 1000} s, its time limit.\n`));
    const watched = job.effect !== 'reads' && job.step.action.kind === 'program';
    const modified = watched
      ? await scope.blame.changes.find(job.effect === 'writes' ? job.paths : undefined)
      : [];
    return { exitCode: TIMED_OUT, output: printed.toBuffer(), modified: Promise.resolve(modified) };
  } finally {
    clearTimeout(timer);
    outer.removeEventListener('abort', abort);
  }
}

async function attemptOnce(scope: RoundScope, job: Job, awaited: boolean): Promise<Attempt> {
  const { action } = job.step;
  if (action.kind === 'builtin') return runBuiltinJob(scope, job, action);
  if (action.kind === 'program')
    return runProgramJob(scope, job, action, scope.environments.get(job.step), awaited);
  const { exitCode, output } = await action.run(stepContext(scope.context, job.step), job.files);
  return {
    exitCode,
    runner: 'built-in',
    output: Buffer.from(output),
    modified: Promise.resolve([]),
  };
}

function appendLog({ context }: RoundScope, { step }: Job, output: Buffer): void {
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
