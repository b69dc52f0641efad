import os from 'node:os';
import path from 'node:path';
import type { ProgramAction, Step } from '../../config/model.js';
import { inFolder, type RepoContext } from '../../git/repository.js';
import type { Command, Prepared } from '../../languages/index.js';
import { patchEnvironment } from '../../system/context.js';
import { explainError } from '../../system/errors.js';
import { LIMITS } from '../../system/limits.js';
import { OutputBuffer } from '../../system/process/output-buffer.js';
import { ExecutableNotFound, spawn } from '../../system/process/spawn.js';
import type { Result } from './action.js';
import { asOperand, makeBatches } from './batches.js';
import { wordsOf, type Job } from '../plan/job.js';
import type { RoundScope } from '../scope.js';

/** A step's command, ready for file names. */
export interface Invocation extends Command {
  context: RepoContext;
}

export async function invocationOf(
  base: RepoContext,
  step: Step,
  action: ProgramAction,
  environment: Prepared | undefined,
  terminal = false,
): Promise<Invocation> {
  const inside = inFolder(base, step.dir);
  const active = environment?.activate(inside.env) ?? inside.env;
  // A step that adds to the caller's PATH adds to the pinned tools and its environment too.
  const { PATH: callers } = inside.env;
  const PATH = callers && step.env.PATH?.replace(callers, () => active.PATH ?? callers);
  const context = {
    ...inside,
    env: patchEnvironment(active, { ...step.env, ...(PATH && { PATH }) }),
  };
  const passed = { variables: Object.keys(step.env).filter((name) => name !== 'PATH'), terminal };
  const command = await environment?.command(context, action.entry, action.args, passed);
  return { context, ...(command ?? { argv: wordsOf(action) }) };
}

/** Run a command on a job's files, in as many batches as that takes. */
export async function runProgram(
  scope: RoundScope,
  job: Job,
  action: ProgramAction,
  environment: Prepared | undefined,
  capture = false,
): Promise<Result> {
  const invocation = await invocationOf(
    scope.context,
    job.step,
    action,
    environment,
    scope.request.color,
  );
  const commandFor =
    action.template ?? ((files: readonly string[]) => [...invocation.argv, ...files]);
  const { context, argv } = invocation;
  const executable = action.template ? undefined : invocation.executable;
  const serial = action.serial || job.terminal;
  const named = action.absolute ? (file: string) => path.resolve(context.cwd, file) : asOperand;
  // A second process would take longer to start than a quick step takes over all its files.
  const spread = !serial && !scope.blame.isQuick(job);
  const batches = makeBatches(action.passFiles === false ? [] : job.files.map(named), {
    commandFor,
    env: context.env,
    spread,
    smallestShare:
      spread && job.step.resident
        ? scope.services.warmTools?.smallestBatch(context, argv)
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
          runCommand(
            scope,
            job,
            { context, argv: [...commandFor(files)], executable },
            { input: action.stdin, capture },
          ),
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
  { context, argv, executable }: Invocation,
  { input, capture }: { input?: Uint8Array; capture: boolean },
): Promise<Result> {
  const options = {
    executable,
    input,
    stdio: request.color ? ('pty' as const) : ('merged' as const),
    maxBytes: LIMITS.outputBytes,
    onOutput: (chunk: Buffer): void => emit({ type: 'step.output', step, chunk }),
  };
  if (capture) {
    const { exitCode, stdout, stderr } = await spawn(context, argv, { input });
    return { exitCode, stdout, output: Buffer.concat([stdout, stderr]), runner: 'process' };
  }
  let coldReason: string | undefined;
  if (step.resident && !terminal && services.warmTools) {
    const warm = await services.warmTools.run(context, argv, {
      ...options,
      repoRoot: context.repo.root,
    });
    if (warm.ran) return { exitCode: warm.exitCode, output: warm.output, runner: 'resident' };
    coldReason = warm.reason;
  }
  const { exitCode, stdout } = await spawn(
    context,
    argv,
    terminal ? { stdio: 'inherit', input } : options,
  );
  return { exitCode, output: stdout, runner: 'process', ...(coldReason && { coldReason }) };
}

/** All batches run, their output is kept in order, and the exit code of largest magnitude wins. */
export function combine(results: readonly Result[]): Result {
  if (results.length === 1) return results[0] as Result;
  const output = new OutputBuffer(LIMITS.outputBytes + 1024);
  let exitCode = 0;
  for (const result of results) {
    output.append(result.output);
    if (Math.abs(result.exitCode) > Math.abs(exitCode)) exitCode = result.exitCode;
  }
  const coldest = results.find((result) => result.runner === 'process') ?? results[0];
  const stdout = coldest?.stdout && Buffer.concat(results.flatMap((result) => result.stdout ?? []));
  return { ...coldest, stdout, exitCode, output: output.toBuffer() };
}
