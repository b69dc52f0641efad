import path from 'node:path';
import { Command, CommanderError, Option } from 'commander';
import { fold } from '../report/fold.js';
import type { ColorChoice } from '../report/style.js';
import { UsageError } from '../system/errors.js';
import { statOrNothing } from '../system/inputs.js';
import { VERSION } from '../system/installation.js';
import { withFullFlags } from './abbreviations.js';
import { COMMANDS } from './commands/index.js';
import { HELP } from './help.js';
import type { Session } from './session.js';

interface GlobalFlags {
  cd?: string;
  config?: string;
  color?: ColorChoice;
  verbose?: boolean;
  quiet?: number;
  progress: boolean;
}

export async function runProgram(session: Session, args: string[]): Promise<void> {
  const program = await buildProgram(session, (name) => args.includes(name));
  try {
    await program.parseAsync(args.length > 0 ? withFullFlags(program, args) : ['--help'], {
      from: 'user',
    });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    session.exit(error.exitCode === 0 ? 0 : 2);
  }
}

/** Every command is listed, but only the `wanted` ones are loaded and get their flags. */
export async function buildProgram(
  session: Session,
  wanted: (name: string) => boolean,
): Promise<Command> {
  const program = new Command('hookd')
    .description('Runs the git hooks you already have, from a warm daemon.')
    .version(`hookd ${VERSION}`, '-V, --version', 'show the version')
    .enablePositionalOptions()
    .configureHelp(HELP)
    .configureOutput({
      outputError: (text, write) => write(fold(`hookd: ${text}`, process.stderr.columns)),
    })
    .showHelpAfterError('Add --help to see what is accepted.')
    .exitOverride()
    .addHelpText('after', '\nBegin with `hookd init` in a repository.');
  addGlobalFlags(program);
  program.hook('preAction', (_program, command) => applyGlobalFlags(session, command));

  for (const { name, aliases = [], group, summary, load } of COMMANDS) {
    const command = program
      .command(name)
      .aliases(aliases)
      .helpGroup(`${group}:`)
      .description(summary);
    if (![name, ...aliases].some(wanted)) continue;
    (await load()).define(command, session, (others) => buildProgram(session, others));
    addGlobalFlags(command);
  }
  return program;
}

// Declared on each command, so that they may stand before or after its name.
function addGlobalFlags(command: Command): void {
  const flags = [
    new Option('-C, --cd <dir>', 'run as if started in this folder'),
    new Option('-c, --config <file>', 'use this config file'),
    new Option('--color <when>', 'use colour').choices(['auto', 'always', 'never']),
    new Option('-v, --verbose', 'show more'),
    new Option('-q, --quiet', 'show only failures; twice, nothing').argParser(
      (_value, count: number | undefined) => (count ?? 0) + 1,
    ),
    new Option('--no-progress', 'show no live progress'),
    // prek's. There is nothing to refresh: every cache is checked on every run.
    new Option('--refresh').hideHelp(),
  ];
  for (const flag of flags) {
    const taken = command.options.some(
      (o) => o.long === flag.long || (o.short && o.short === flag.short),
    );
    if (!taken) command.addOption(flag.helpGroup('Common options:'));
  }
  if (command.parent) command.commands.forEach(addGlobalFlags);
}

function applyGlobalFlags(session: Session, command: Command): void {
  if (command.parent) applyGlobalFlags(session, command.parent);
  const flags = command.opts<GlobalFlags>();
  if (flags.cd !== undefined) {
    session.cwd = path.resolve(session.cwd, flags.cd);
    if (!statOrNothing(session.cwd)?.isDirectory()) {
      throw new UsageError(`--cd names ${session.cwd}, which is not a folder.`);
    }
  }
  if (flags.config !== undefined) session.configPath = path.resolve(session.cwd, flags.config);
  session.colorChoice = flags.color ?? session.colorChoice;
  session.verbose ||= flags.verbose ?? false;
  session.quiet += flags.quiet ?? 0;
  session.progress &&= flags.progress;
}
