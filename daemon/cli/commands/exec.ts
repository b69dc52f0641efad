import path from 'node:path';
import type { Command } from 'commander';
import { prepareProgram } from '../../engine/plan/environments.js';
import { invocationOf } from '../../engine/execute/program.js';
import { programsOf } from '../../engine/plan/job.js';
import { inFolder } from '../../git/repository.js';
import type { Environment } from '../../system/context.js';
import { parseDuration } from '../../system/duration.js';
import { HookdError, UsageError } from '../../system/errors.js';
import { spawn } from '../../system/process/spawn.js';
import { hasTerminal } from '../../system/process/terminal.js';
import { withPinnedTools } from '../../toolchains/index.js';
import { requireSteps } from '../require-config.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command
    .usage('[options] [hook] -- <command>...')
    .argument('[words...]')
    .option('--timeout <duration>', 'stop the command after this long, such as 90s')
    .action(async (words: string[], { timeout }: { timeout?: string }) => {
      // commander drops the `--`, which is what tells a hook from a command.
      const dashes = process.argv.indexOf('--');
      const argv = dashes < 0 ? [] : process.argv.slice(dashes + 1);
      const [hook, ...surplus] = words.slice(0, words.length - argv.length);
      if (argv.length === 0 || surplus.length > 0) {
        throw new UsageError('The command goes after `--`.', {
          remedy: 'Write `hookd exec [HOOK] -- COMMAND`.',
        });
      }
      const limit = timeout === undefined ? undefined : parseDuration(timeout);
      if (timeout !== undefined && !limit) {
        throw new UsageError(`--timeout takes a time such as 90s or 5m, not \`${timeout}\`.`);
      }
      const env = await (hook === undefined ? pinnedHere(session) : variablesOf(session, hook));
      await execute(session, argv, env, limit);
    });
}

async function pinnedHere(session: Session): Promise<Environment> {
  const context = await session.repository();
  const dir = path.relative(context.repo.root, session.cwd);
  return withPinnedTools(inFolder(context, dir), dir);
}

async function variablesOf(session: Session, hook: string): Promise<Environment> {
  const { context, steps } = await requireSteps(session, { hooks: [hook] });
  const [step, ...others] = steps;
  if (!step || others.some(({ project }) => project !== step.project)) {
    throw new HookdError(`\`${hook}\` does not name the hook of one project.`, {
      remedy: 'Write it as PROJECT:HOOK, as `hookd list` shows it.',
    });
  }
  const { action } = step;
  const program =
    action.kind === 'builtin' ? await action.original?.(context) : programsOf(step)[0];
  if (!program || program.environment?.language.startsWith('docker')) {
    const where = program ? 'in a container' : 'inside hookd';
    throw new HookdError(`\`${hook}\` runs ${where}, so it has no environment here.`, {
      remedy: 'Leave the hook out to run the command with the pinned tools.',
    });
  }
  const prepared = await prepareProgram(context, step, program);
  return (await invocationOf(context, step, program, prepared)).context.env;
}

async function execute(
  session: Session,
  argv: string[],
  env: Environment,
  limit: number | undefined,
): Promise<void> {
  // The terminal sends Ctrl-C to the command itself, which may be a prompt that lives on.
  if (hasTerminal()) process.removeAllListeners('SIGINT').on('SIGINT', () => {});
  const timer =
    limit === undefined ? undefined : AbortSignal.timeout(Math.min(Math.ceil(limit), 2 ** 31 - 1));
  const signal = AbortSignal.any([session.context.signal, ...(timer ? [timer] : [])]);
  const context = { ...session.context, env: { ...env, PWD: session.cwd }, signal };
  try {
    const { exitCode } = await spawn(context, argv, { stdio: 'through' });
    session.exit(exitCode < 0 ? 128 - exitCode : exitCode);
  } catch (error) {
    if (!timer?.aborted) throw error;
    throw new HookdError(`\`${argv[0]}\` was stopped after ${(limit ?? 0) / 1000} s.`);
  }
}
