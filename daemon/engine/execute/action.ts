import type { StepResult } from '../../../api-schema/runs.js';
import type { Execute, FunctionAction } from '../../config/model.js';
import { LIMITS } from '../../system/limits.js';
import { OutputBuffer } from '../../system/process/output-buffer.js';
import { runBuiltinJob } from './builtin.js';
import { passingOptionsOn } from '../plan/nested-run.js';
import { makeJob, stepContext, type Job } from '../plan/job.js';
import { prepareProgram } from '../plan/environments.js';
import { runProgram } from './program.js';
import { rehearseIfDue } from '../rehearsal.js';
import type { RoundScope } from '../scope.js';

/** What came of running a job's commands. */
export interface Result extends Pick<StepResult, 'exitCode' | 'runner' | 'coldReason'> {
  output: Buffer;
  /** Standard output alone, if that was asked for. */
  stdout?: Buffer;
  /** It found that it had nothing to do: the reason. */
  skip?: string;
  /** Changes that a built-in made, or in `check` mode that anything would have made. */
  fixed?: string[];
}

export interface Attempt extends Result {
  /** May be known only later: see blame.ts. */
  modified: Promise<string[]>;
}

/** The exit code of `timeout(1)`. */
const TIMED_OUT = 124;

/** Run a job once, and find what it changed. */
export async function attempt(scope: RoundScope, job: Job, awaited: boolean): Promise<Attempt> {
  const work = (): Promise<Result> =>
    job.step.nested
      ? scope.tree.lend(() => inTime(passingOptionsOn(scope), job))
      : inTime(scope, job);
  // A built-in says itself what it changed.
  const { result, modified } =
    job.step.action.kind === 'builtin' || changesAreMoot(scope)
      ? { result: await work(), modified: Promise.resolve([]) }
      : await scope.blame.watch(job, awaited, work);
  return {
    ...result,
    modified: modified.then((found) => [...new Set([...(result.fixed ?? []), ...found])]),
  };
}

/** No verdict, other step or hidden file depends on what it changes, so a scan would be wasted. */
function changesAreMoot({ round, tree, request }: RoundScope): boolean {
  if (round.plan.policy.failOnChanges || tree.hiding || request.options.mode) return false;
  return round.steps.every((step) => step.onChange === 'allow' && !step.cache);
}

async function inTime(scope: RoundScope, job: Job): Promise<Result> {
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
  const { action } = job.step;
  if (action.kind === 'builtin') return runBuiltinJob(scope, job, action);
  const environment = scope.environments.get(job.step);
  return rehearseIfDue(scope, job, (inner, part) =>
    action.kind === 'program'
      ? runProgram(inner, part, action, environment)
      : runFunction(inner, part, action),
  );
}

async function runFunction(scope: RoundScope, job: Job, action: FunctionAction): Promise<Result> {
  const results: Result[] = [];
  const running: Promise<unknown>[] = [];
  const executeOne: Execute = async (
    inner,
    { files = job.files, dir = job.step.dir, env, capture } = {},
  ) => {
    const step = { ...job.step, action: inner, dir, env: { ...job.step.env, ...env } };
    const part = makeJob(scope.context, step, files, job.terminal);
    const result =
      inner.kind === 'builtin'
        ? await runBuiltinJob(scope, part, inner)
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
      fixed: results.flatMap((result) => result.fixed ?? []),
    };
  } finally {
    // Files must not be put back under a command that is still running.
    await Promise.allSettled(running);
  }
}
