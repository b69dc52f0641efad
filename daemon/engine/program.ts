import os from 'node:os';
import type { ProgramAction } from '../config/model.js';
import type { RepoContext } from '../git/repository.js';
import { inFolder } from '../git/repository.js';
import type { Prepared } from '../languages/index.js';
import { patchEnvironment } from '../system/context.js';
import { explainError } from '../system/errors.js';
import { LIMITS } from '../system/limits.js';
import { OutputBuffer } from '../system/output-buffer.js';
import { ExecutableNotFound, spawn } from '../system/spawn.js';
import { asOperand, makeBatches } from './batches.js';
import { wordsOf, type Job } from './job.js';
import type { RoundScope } from './scope.js';
import type { Attempt } from './step.js';
import type { Step } from '../config/model.js';

type Result = Omit<Attempt, 'modified'>;

/** A step's command, ready for file names. */
export interface Invocation {
  context: RepoContext;
  argv: string[];
  environmentFolder: string | undefined;
}

export async function runProgramJob(
  scope: RoundScope,
  job: Job,
  action: ProgramAction,
  environment: Prepared | undefined,
  awaited: boolean,
): Promise<Attempt> {
  const invocation = await invocationOf(scope.context, job.step, action, environment);
  const { result, modified } = await scope.blame.watch(job, awaited, () =>
    runBatches(scope, job, action, invocation),
  );
  return { ...result, modified };
}

export async function invocationOf(
  base: RepoContext,
  step: Step,
  action: ProgramAction,
  environment: Prepared | undefined,
): Promise<Invocation> {
  const inside = inFolder(base, step.dir);
  const context = {
    ...inside,
    env: patchEnvironment(environment?.activate(inside.env) ?? inside.env, step.env),
  };
  const argv = (await environment?.command(context, action.entry, action.args)) ?? wordsOf(action);
  return { context, argv, environmentFolder: environment?.folder };
}

async function runBatches(
  scope: RoundScope,
  job: Job,
  action: ProgramAction,
  invocation: Invocation,
): Promise<Result> {
  const { context, argv } = invocation;
  const serial = action.serial || job.terminal;
  const batches = makeBatches(action.passFiles === false ? [] : job.files.map(asOperand), {
    fixed: argv,
    env: context.env,
    spread: !serial,
    smallestShare: job.step.resident
      ? scope.services.residents?.smallestBatch(context, argv)
      : undefined,
    maxFiles: typeof action.passFiles === 'number' ? action.passFiles : undefined,
  });

  const results: Result[] = [];
  const queue = batches.entries();
  const lanes = Array.from(
    { length: serial ? 1 : Math.min(batches.length, os.availableParallelism()) },
    async () => {
      for (const [index, files] of queue) {
        results[index] = await scope.services.slots.run(scope.tree, context.signal, () =>
          runCommand(scope, job, invocation, files),
        );
      }
    },
  );
  for (const lane of await Promise.allSettled(lanes)) {
    if (lane.status === 'fulfilled') continue;
    if (!(lane.reason instanceof ExecutableNotFound)) throw lane.reason;
    return { exitCode: 1, runner: 'process', output: Buffer.from(explainError(lane.reason)) };
  }
  return combine(results);
}

async function runCommand(
  { services, request, emit }: RoundScope,
  { step, terminal }: Job,
  { context, argv, environmentFolder }: Invocation,
  files: readonly string[],
): Promise<Result> {
  const command = [...argv, ...files];
  const options = {
    stdio: request.color ? ('pty' as const) : ('merged' as const),
    maxBytes: LIMITS.outputBytes,
    onOutput: (chunk: Buffer): void => emit({ type: 'step.output', step, chunk }),
  };
  let coldReason: string | undefined;
  if (step.resident && !terminal && services.residents) {
    const warm = await services.residents.run(context, command, {
      ...options,
      environmentFolder,
      repoRoot: context.repo.root,
    });
    if (warm.ran) return { exitCode: warm.exitCode, output: warm.output, runner: 'resident' };
    coldReason = warm.reason;
  }
  const { exitCode, stdout } = await spawn(
    context,
    command,
    terminal ? { stdio: 'inherit' } : options,
  );
  return { exitCode, output: stdout, runner: 'process', ...(coldReason && { coldReason }) };
}

/** All batches run, their output is kept in order, and the exit code of largest magnitude wins. */
export function combine(results: readonly Result[]): Result {
  const output = new OutputBuffer(LIMITS.outputBytes + 1024);
  let exitCode = 0;
  for (const result of results) {
    output.append(result.output);
    if (Math.abs(result.exitCode) > Math.abs(exitCode)) exitCode = result.exitCode;
  }
  const coldest = results.find((result) => result.runner === 'process') ?? results[0];
  return { ...coldest, exitCode, output: output.toBuffer() };
}
