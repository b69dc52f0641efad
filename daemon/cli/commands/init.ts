import path from 'node:path';
import readline from 'node:readline/promises';
import { Option, type Command } from 'commander';
import { mistypedNames } from '../../config/absent.js';
import { createFile } from '../../config/document/edit.js';
import { loadConfig } from '../../config/load.js';
import { SAMPLES } from '../../config/maintain/samples.js';
import { surveyRepository } from '../../config/maintain/starter-hooks.js';
import { starterText } from '../../config/maintain/starter-text.js';
import { stepsOf } from '../../engine/inspect/locate.js';
import { programsOf, stepContext, wordsOf } from '../../engine/plan/job.js';
import { trackedFiles, untrackedFiles } from '../../git/files.js';
import type { RepoContext } from '../../git/repository.js';
import { fold } from '../../report/fold.js';
import { count, someOf } from '../../report/units.js';
import { smallestBatchOf } from '../../runners/warm/command.js';
import { isEnabled } from '../../system/context.js';
import { errorMessage, isExpected, UsageError } from '../../system/errors.js';
import { statOrNothing } from '../../system/inputs.js';
import { runWithFlags } from '../run-flags.js';
import type { Session } from '../session.js';
import { show } from '../show.js';
import { install } from './install.js';

interface Flags {
  format: 'yaml' | 'toml';
  install: boolean;
}

export function define(command: Command, session: Session): void {
  command
    .argument('[dir]', 'the repository (default: this one)')
    .addOption(
      new Option('--format <format>', 'the syntax of a new config')
        .choices(['yaml', 'toml'])
        .default('yaml'),
    )
    .option('--no-install', 'only write the config')
    .action((dir: string | undefined, flags: Flags) => init(session, dir, flags));
}

async function init(session: Session, dir: string | undefined, flags: Flags): Promise<void> {
  session.cwd = path.resolve(session.cwd, dir ?? '');
  if (!statOrNothing(session.cwd)?.isDirectory()) {
    throw new UsageError(`${session.cwd} is not a folder.`);
  }
  const context = await session.repository();
  const written = (await loadConfig(context, { path: session.configPath }))
    ? undefined
    : await writeConfig(session, context, flags.format);
  if (!flags.install) return void (written || show(session, 'There is a config already.'));
  await install(session, [], {});
  if (!written) return describeGains(session, context);

  show(session, `\nStage it with \`git add ${written}\`.`);
  if (await agrees(session, 'Check all files now? Nothing will be changed.')) {
    await runWithFlags(session, [], { allFiles: true }, { mode: 'check' });
  } else show(session, 'For a first run: `hookd check --all-files`, or `hookd fix --all-files`.');
}

async function writeConfig(
  session: Session,
  context: RepoContext,
  syntax: Flags['format'],
): Promise<string> {
  for (const message of mistypedNames(context.repo.root)) {
    session.notify({ level: 'warning', message });
  }
  const survey = surveyRepository(
    context,
    (await Promise.all([trackedFiles(context), untrackedFiles(context)])).flat(),
  );
  const file = session.configPath ?? path.join(context.repo.root, SAMPLES[syntax].file);
  createFile(file, starterText(survey, file.endsWith('.toml') ? 'toml' : 'yaml'));
  const name = path.relative(session.cwd, file);
  show(
    session,
    `Wrote ${name} with ${[count(survey.common.length, 'general check'), ...survey.local.map(({ id }) => id)].join(', ')}.`,
  );
  return name;
}

async function describeGains(session: Session, context: RepoContext): Promise<void> {
  show(
    session,
    '\nWhat will be faster, from the second commit on:\n  The config is read once, and kept.',
  );
  try {
    const { steps } = await stepsOf(context, '*');
    const builtIn = steps.filter((step) => step.action.kind === 'builtin');
    const warm = steps.filter(
      (step) =>
        step.resident &&
        programsOf(step).some((program) =>
          smallestBatchOf(stepContext(context, step), wordsOf(program)),
        ),
    );
    for (const [label, group] of [
      ['Built in', builtIn],
      ['Kept warm', warm],
    ] as const) {
      if (group.length > 0) {
        show(session, `  ${label}: ${someOf([...new Set(group.map(({ id }) => id))], 4)}`);
      }
    }
  } catch (error) {
    if (!isExpected(error)) throw error;
    session.notify({ level: 'warning', message: errorMessage(error) });
  }
}

async function agrees({ context }: Session, question: string): Promise<boolean> {
  if (!process.stdin.isTTY || !process.stdout.isTTY || isEnabled(context.env.CI)) return false;
  const terminal = readline.createInterface({
    input: process.stdin,
    output: process.stdout,
    terminal: false,
  });
  const ended = new Promise<string>((resolve) => terminal.once('close', () => resolve('no')));
  try {
    return /^\s*(y|$)/i.test(
      await Promise.race([
        terminal.question(`${fold(`${question} [Y/n]`, process.stdout.columns - 4)} `, {
          signal: context.signal,
        }),
        ended,
      ]),
    );
  } finally {
    terminal.close();
  }
}
