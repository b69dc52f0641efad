import type { Execute, FunctionAction } from '../../config/model.js';
import { LIMITS } from '../../system/limits.js';
import { OutputBuffer } from '../../system/process/output-buffer.js';
import { prepareProgram } from '../plan/environments.js';
import { makeJob, stepContext, type Job } from '../plan/job.js';
import { passingOptionsOn } from '../plan/nested-run.js';
import type { RoundScope } from '../scope.js';
import { runBuiltinAction } from './builtin.js';
import { runProgram } from './program.js';
import type { Result } from './result.js';
import { watched } from './watch.js';

/** The exit code of `timeout(1)`. */
const TIMED_OUT = 124;

/** Run a job once, and find what it modified. */
export function runAction(scope: RoundScope, job: Job): Promise<Result> {
  // A built-in says itself what it would change, so nothing has to be watched.
  if (job.step.action.kind === 'builtin') return withinTimeout(scope, job);
  return watched(scope, job, withinTimeout);
}

async function withinTimeout(scope: RoundScope, job: Job): Promise<Result> {
  const { timeoutMs } = job.step;
  if (timeoutMs === undefined) return perform(scope, job);

  const outer = scope.context.signal;
  outer.throwIfAborted();
  const controller = new AbortController();
  const abort = (): void => controller.abort(outer.reason);
  const timer = setTimeout(abort, timeoutMs);
  outer.addEventListener('abort', abort);
  const printed = new OutputBuffer(LIMITS.outputBytes);
  const emit: RoundScope['emit'] = (event) => {
    if (event.type === 'step.output') printed.append(event.chunk);
    scope.emit(event);
  };
  try {
    return await perform(
      { ...scope, emit, context: { ...scope.context, signal: controller.signal } },
      job,
    );
  } catch (error) {
    if (outer.aborted || !controller.signal.aborted) throw error;
    printed.append(Buffer.from(`\nTimed out: stopped after ${timeoutMs / 1000} s.\n`));
    return { exitCode: TIMED_OUT, output: printed.toBuffer() };
  } finally {
    clearTimeout(timer);
    outer.removeEventListener('abort', abort);
  }
}

function perform(scope: RoundScope, job: Job): Promise<Result> {
  const { step } = job;
  const { action } = step;
  if (action.kind === 'builtin') return runBuiltinAction(scope, job, action);
  if (action.kind === 'function') return runFunction(scope, job, action);
  const inner = step.nested ? passingOptionsOn(scope) : scope;
  return runProgram(inner, job, action, scope.environments.get(step));
}

async function runFunction(scope: RoundScope, job: Job, action: FunctionAction): Promise<Result> {
  const results: Result[] = [];
  const running: Promise<unknown>[] = [];
  const executeOne: Execute = async (
    inner,
    { files = job.files, dir = job.step.dir, env, capture } = {},
  ) => {
    const step = { ...job.step, action: inner, dir, env: { ...job.step.env, ...env } };
    const part = makeJob(scope.context, { step, files, terminal: job.terminal });
    const result =
      inner.kind === 'builtin'
        ? await runBuiltinAction(scope, part, inner)
        : await runProgram(
            scope,
            part,
            inner,
            await prepareProgram(scope.context, part.step, inner),
            capture,
          );
    results.push(result);
    return result;
  };
  const execute: Execute = (...args) => {
    const result = executeOne(...args);
    running.push(result);
    return result;
  };
  try {
    const { exitCode, output, skip } = await action.run(
      stepContext(scope.context, job.step),
      job.files,
      execute,
    );
    const { runner = 'built-in', coldReason } =
      results.find((result) => result.runner === 'process') ?? results[0] ?? {};
    return {
      exitCode,
      output: Buffer.from(output),
      skip,
      runner,
      coldReason,
      modified: results.flatMap((result) => result.modified ?? []),
    };
  } finally {
    // Files must not be put back under a command that is still running.
    await Promise.allSettled(running);
  }
}
