import fs from 'node:fs';
import path from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Display, EventDetails, RunOptions } from '../../api-schema/runs.js';
import { splitNul } from '../git/run.js';
import { errorMessage, UsageError } from '../system/errors.js';
import { statOrNothing } from '../system/inputs.js';
import { dispatchRun, displayOf } from './dispatch.js';
import { addSelection, collect, selectionOf, type SelectionFlags } from './flags.js';
import type { Session } from './session.js';

type Hidden = NonNullable<Display['hide']>;

export interface RunFlags extends SelectionFlags, Record<string, unknown> {
  hookStage?: string;
  stage?: string;
  allFiles?: boolean;
  files?: string[] | true;
  files0From?: string;
  directory?: string[];
  glob?: string[];
  lastCommit?: boolean;
  showDiffOnFailure?: boolean;
  failFast?: boolean;
  force?: boolean;
  exclude?: string[];
  stageFixed?: boolean;
  failOnChanges?: boolean;
  job?: string[];
  command?: string[];
  tag?: string[];
  file?: string[];
  filesFromStdin?: boolean;
  skipLfs?: boolean;
  dryRun?: boolean;
  hideStatus?: Hidden | false;
  json?: boolean;
  format?: Display['format'];
}

/** Flags that stand for the arguments git gives a hook. Those without a description are aliases. */
const DETAIL_FLAGS: [flags: string, detail: keyof EventDetails, description?: string][] = [
  ['-s, --from-ref <ref>', 'fromRef', 'run on the files changed in FROM...TO'],
  ['-o, --to-ref <ref>', 'toRef', 'the end of that range (default: HEAD)'],
  ['--source <ref>', 'fromRef'],
  ['--origin <ref>', 'toRef'],
  ['--commit-msg-filename <file>', 'commitMessageFile', 'the message to check'],
  ['--prepare-commit-message-source <source>', 'commitMessageSource', 'for prepare-commit-msg'],
  ['--commit-object-name <commit>', 'commitObjectName', 'for prepare-commit-msg'],
  ['--local-branch <ref>', 'localBranch', 'for pre-push'],
  ['--remote-branch <ref>', 'remoteBranch', 'for pre-push'],
  ['--remote-name <name>', 'remoteName', 'for pre-push'],
  ['--remote-url <url>', 'remoteUrl', 'for pre-push'],
  ['--pre-rebase-upstream <ref>', 'rebaseUpstream', 'for pre-rebase'],
  ['--pre-rebase-branch <ref>', 'rebaseBranch', 'for pre-rebase'],
  ['--checkout-type <0|1>', 'checkoutType', 'for post-checkout'],
  ['--is-squash-merge <0|1>', 'isSquashMerge', 'for post-merge'],
  ['--rewrite-command <name>', 'rewriteCommand', 'for post-rewrite'],
];

/** lefthook's words for what other flags do. */
const LEFTHOOK_FLAGS: [flags: string, parser?: typeof collect][] = [
  ['--job <name>', collectListed],
  ['--command <name>', collectListed],
  ['--tag <name>', collectListed],
  ['--file <files...>'],
  ['--files-from-stdin'],
  ['--skip-lfs'],
  // hookd never installs shims during a run.
  ['--no-auto-install'],
];

const OLD_STAGE_NAMES: Record<string, string> = {
  commit: 'pre-commit',
  push: 'pre-push',
  'merge-commit': 'pre-merge-commit',
};

/** The arguments and flags of every command that runs hooks. */
export function addRunFlags(command: Command): Command {
  addSelection(command)
    .option('--hook-stage <stage>', 'the stage to run (default: pre-commit)')
    .addOption(new Option('--stage <stage>').hideHelp())
    .addOption(
      new Option('-a, --all-files', 'run on every tracked file').conflicts([
        'files',
        'files0From',
        'directory',
        'glob',
      ]),
    )
    .option('--files [files...]', 'run on these files')
    .option('--files0-from <file>', 'run on the NUL-separated files listed there (-: stdin)')
    .option('-d, --directory <dir>', 'run on the tracked files in this folder', collect)
    .option('--glob <pattern>', 'run on the tracked files that match', collect)
    .addOption(
      new Option('--last-commit', "run on the last commit's files").conflicts([
        'allFiles',
        'fromRef',
        'toRef',
      ]),
    )
    .option('--show-diff-on-failure', 'on failure, show what the hooks changed')
    .option('--fail-fast', 'stop at the first failure')
    .option('-f, --force', 'run hooks even if no file matches')
    .option('--exclude <glob>', 'leave out the files that match', collect)
    .option('--no-stage-fixed', 'stage no fix, whatever the config says')
    .option('--fail-on-changes', 'fail if a hook changes a file')
    .option('--no-fail-on-changes', "override lefthook's `fail_on_changes`")
    .option('--dry-run', 'show what would run')
    .option('--hide-status <status>', 'leave out passed, failed or skipped hooks', hiddenStatuses)
    .addOption(new Option('--no-hide-status').hideHelp())
    .option('--json', 'the same as --format json')
    .addOption(formatOption());
  for (const [flags, parser] of LEFTHOOK_FLAGS) {
    const option = new Option(flags).hideHelp();
    command.addOption(parser ? option.argParser(parser) : option);
  }
  for (const [flags, , description] of DETAIL_FLAGS) {
    command.addOption(
      new Option(flags, description).hideHelp(!description).helpGroup('Event options:'),
    );
  }
  return command;
}

/** `hookd check` and `hookd fix` take file names where `run` takes hook ids. */
export function defineWithMode(command: Command, session: Session, mode: 'check' | 'fix'): void {
  command
    .argument('[files...]', 'these files or folders (default: all changed and new files)')
    .option('-a, --all-files', 'every tracked file')
    .addOption(new Option('--all').hideHelp().implies({ allFiles: true }))
    .option('--hook <hook>', 'only this hook or project', collect)
    .option('--skip <hook>', 'not this hook or project', collect)
    .option('-s, --from-ref <ref>', 'the files changed in FROM...TO')
    .option('-o, --to-ref <ref>', 'the end of that range (default: HEAD)')
    .option('--fail-fast', 'stop at the first failure')
    .option('--json', 'the same as --format json')
    .addOption(formatOption())
    .action((names: string[], flags: RunFlags & { hook?: string[] }) => {
      const directory = names.filter((name) =>
        statOrNothing(path.resolve(session.cwd, name))?.isDirectory(),
      );
      const files =
        names.length > 0 ? names.filter((name) => !directory.includes(name)) : undefined;
      return runWithFlags(session, flags.hook ?? [], { ...flags, files, directory }, { mode });
    });
}

export async function runWithFlags(
  session: Session,
  hooks: string[],
  flags: RunFlags,
  overrides: RunOptions = {},
): Promise<void> {
  const stage = flags.hookStage ?? flags.stage;
  const listed = listedFiles(session, flags);
  // As in pre-commit, `--files` with no names means the staged files.
  const named = Array.isArray(flags.files) ? flags.files : flags.file;
  const options: RunOptions = {
    ...selectionOf([...hooks, ...(flags.job ?? []), ...(flags.command ?? [])], {
      ...flags,
      group: flags.tag ? [...(flags.group ?? []), ...flags.tag] : flags.group,
      skip: flags.skipLfs ? [...(flags.skip ?? []), 'git-lfs'] : flags.skip,
    }),
    event: stage === undefined ? undefined : (OLD_STAGE_NAMES[stage] ?? stage),
    details: detailsOf(flags),
    allFiles: flags.allFiles,
    files: listed ? [...(named ?? []), ...listed] : named,
    directories: flags.directory,
    globs: flags.glob,
    config: session.configPath,
    failFast: flags.failFast,
    force: flags.force,
    exclude: flags.exclude,
    stageFixes: flags.stageFixed === false ? false : undefined,
    failOnChanges: flags.failOnChanges,
    dryRun: flags.dryRun,
    showDiff: flags.showDiffOnFailure,
    ...overrides,
  };
  const display: Display = { ...displayOf(session), format: flags.json ? 'json' : flags.format };
  // Escape codes from tools have no place in data.
  if ((display.format ?? 'text') !== 'text') display.color = false;
  if (flags.hideStatus !== undefined) display.hide = flags.hideStatus || [];
  session.exit(await dispatchRun(session, { options }, display));
}

function formatOption(): Option {
  return new Option('--format <format>', 'how to print the result').choices([
    'text',
    'json',
    'sarif',
  ]);
}

function detailsOf(flags: RunFlags): EventDetails {
  const details: EventDetails = flags.lastCommit ? { fromRef: 'HEAD~1' } : {};
  for (const [names, detail] of DETAIL_FLAGS) {
    const value = flags[new Option(names).attributeName()];
    if (typeof value === 'string') details[detail] = value;
  }
  if (details.fromRef !== undefined) details.toRef ??= 'HEAD';
  return details;
}

function hiddenStatuses(value: string, earlier: Hidden | false | undefined): Hidden {
  const statuses = value.split(',');
  if (!statuses.every((status) => ['passed', 'failed', 'skipped'].includes(status))) {
    throw new InvalidArgumentError('Expected passed, failed or skipped.');
  }
  return [...(earlier || []), ...(statuses as Hidden)];
}

function collectListed(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...value.split(',')];
}

function listedFiles(
  session: Session,
  { files0From, filesFromStdin }: RunFlags,
): string[] | undefined {
  if (files0From !== undefined) return readList(session, files0From);
  if (!filesFromStdin) return undefined;
  return readList(session, '-').flatMap((names) => names.split('\n').filter(Boolean));
}

function readList(session: Session, file: string): string[] {
  try {
    const bytes = fs.readFileSync(file === '-' ? 0 : path.resolve(session.cwd, file));
    return splitNul(Buffer.concat([bytes, Buffer.alloc(1)])).filter((name) => name !== '');
  } catch (error) {
    throw new UsageError(`Cannot read the list of files: ${errorMessage(error)}`, { cause: error });
  }
}
