import os from 'node:os';
import path from 'node:path';
import pLimit from 'p-limit';
import type { ProgramAction, Step } from '../../config/model.js';
import type { RepoContext } from '../../git/repository.js';
import type { Command, Prepared } from '../../languages/index.js';
import { patchEnvironment } from '../../system/context.js';
import { explainError } from '../../system/errors.js';
import { LIMITS } from '../../system/limits.js';
import { ExecutableNotFound, spawn } from '../../system/process/spawn.js';
import { combine, type Result } from './result.js';
import { asOperand, makeBatches } from './batches.js';
import { withSnapshotPaths } from './snapshot-paths.js';
import { stepContext, wordsOf, type Job } from '../plan/job.js';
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
  const context = stepContext(base, step, environment);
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
  // In a linked worktree git names the message file by its whole path, and hooks get that name.
  const { commitMessageFile = '' } = scope.round.trigger.details;
  const isMessage = scope.files.source === 'message' && !job.step.source;
  const isAbsolute = action.absolute || (isMessage && path.isAbsolute(commitMessageFile));
  const named = isAbsolute ? (file: string) => path.resolve(context.cwd, file) : asOperand;
  const spread = !serial;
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

  const limit = pLimit(serial ? 1 : os.availableParallelism());
  const running = batches.map((files) =>
    limit(() =>
      scope.services.slots.run(scope.request, context.signal, () => {
        const command = inWorkspace(scope, { context, argv: [...commandFor(files)], executable });
        return runCommand(scope, job, command, { input: action.stdin, capture, files });
      }),
    ),
  );
  // Files must not be put back under a batch that is still running.
  await Promise.allSettled(running);
  try {
    return combine(await Promise.all(running));
  } catch (error) {
    if (!(error instanceof ExecutableNotFound)) throw error;
    return { exitCode: 1, runner: 'process', output: Buffer.from(explainError(error)) };
  }
}

function inWorkspace({ realRoot }: RoundScope, command: Invocation): Invocation {
  const { context, argv } = command;
  const { env, repo } = context;
  if (repo.root === realRoot) return command;
  const turned = (text: string): string => withSnapshotPaths(text, realRoot, repo.root);
  const PATH = env.PATH?.split(path.delimiter).map(turned).join(path.delimiter);
  return {
    ...command,
    argv: argv.map(turned),
    context: { ...context, env: patchEnvironment(env, { PATH }) },
  };
}

async function runCommand(
  { services, request, emit }: RoundScope,
  { step, terminal }: Job,
  { context, argv, executable }: Invocation,
  { input, capture, files }: { input?: Uint8Array; capture: boolean; files: string[] },
): Promise<Result> {
  const options = {
    input,
    stdio: request.color ? ('pty' as const) : ('merged' as const),
    maxBytes: LIMITS.outputBytes,
    onOutput: (chunk: Buffer): void => emit({ type: 'step.output', step, chunk }),
  };
  if (capture) {
    const { exitCode, stdout, stderr } = await spawn(context, argv, { input });
    const coldReason = 'hookd has to read its output';
    const output = Buffer.concat([stdout, stderr]);
    return { exitCode, stdout, output, runner: 'process', coldReason };
  }
  if (step.resident && !terminal && services.commands) {
    const { root } = context.repo;
    const runs = step.startsRun && { root, isCall: step.startsRun };
    const spread = { files, cores: 1 + services.slots.idleCores };
    const result = await services.commands.run(
      { context, argv },
      { ...options, repoRoot: root, spread },
      runs,
    );
    return { ...result, runner: result.coldReason ? 'process' : 'resident' };
  }
  const { exitCode, stdout } = await spawn(
    context,
    argv,
    terminal ? { stdio: 'inherit', input } : { ...options, executable },
  );
  const coldReason = terminal
    ? 'it is interactive, and so gets the terminal'
    : step.resident
      ? 'no daemon served this run'
      : 'it has `resident: false`';
  return { exitCode, output: stdout, runner: 'process', coldReason };
}
