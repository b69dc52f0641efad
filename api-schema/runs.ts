import { Type, type Static } from '@sinclair/typebox';
import { flag, list, OneOf, Params, text } from './common.js';

export const EventDetails = Params({
  fromRef: text('With `toRef`: run on the files changed in `fromRef...toRef`.'),
  toRef: text('The end of that range.'),
  localBranch: text('pre-push: the ref being pushed.'),
  remoteBranch: text('pre-push: the ref being updated.'),
  remoteName: text('pre-push: the name of the remote.'),
  remoteUrl: text('pre-push: its URL.'),
  commitMessageFile: text('commit-msg and prepare-commit-msg: the file that holds the message.'),
  commitMessageSource: text('prepare-commit-msg: where the message came from.'),
  commitObjectName: text('prepare-commit-msg: the commit it came from.'),
  checkoutType: text('post-checkout: 1 for a branch, 0 for files.'),
  isSquashMerge: text('post-merge: 1 for a squash merge.'),
  rewriteCommand: text('post-rewrite: `amend` or `rebase`.'),
  rebaseUpstream: text('pre-rebase: the upstream.'),
  rebaseBranch: text('pre-rebase: the branch being rebased.'),
});
export type EventDetails = Static<typeof EventDetails>;

export const StepSelection = Params({
  hooks: list('Only these: ids, aliases, `project/` or `project:id`.'),
  skip: list('Not these, named the same way.'),
  groups: list('Only steps in any of these groups.'),
  requireGroups: list('Only steps in all of these groups.'),
  excludeGroups: list('No step in any of these groups.'),
});
export type StepSelection = Static<typeof StepSelection>;

export const RunOptions = Params({
  event: text('The git hook or stage whose steps run. Default: `pre-commit`.'),
  details: Type.Optional(EventDetails),
  args: list('The arguments that git would give that hook.'),
  ...StepSelection.properties,
  allFiles: flag('Run on every tracked file instead of the staged ones.'),
  files: list('Run on these files, named from `cwd`.'),
  directories: list('Run on the tracked files below these folders, named from `cwd`.'),
  globs: list('Run on the tracked files that match these globs, named from `cwd`.'),
  mode: Type.Optional(
    OneOf(
      ['check', 'fix'],
      'Work on all changed files as they are: `check` applies no fix, and `fix` counts none as a failure.',
    ),
  ),
  config: text('Use this config file.'),
  allowMissingConfig: flag('Pass when the repository has no config.'),
  failFast: flag('Start no step after one has failed.'),
  force: flag('Run steps even if no file matches.'),
  exclude: list('Give no step the files that match these globs, named from the root.'),
  stageFixes: flag('If false, no fix is staged, whatever the config says.'),
  failOnChanges: flag('Whether a run that changes files fails, whatever the config says.'),
  dryRun: flag('Report what would run, and run nothing.'),
  showDiff: flag('If the run fails, include what the hooks changed as `diff`.'),
});
export type RunOptions = Static<typeof RunOptions>;

/** How to print a run. */
export const Display = Params({
  color: flag('Use colour, and let tools see a terminal so that they do.'),
  columns: Type.Optional(
    Type.Integer({ minimum: 0, description: "The terminal's width. Set only for live progress." }),
  ),
  verbose: flag('Show the output of steps that pass.'),
  hide: Type.Optional(Type.Array(OneOf(['passed', 'failed', 'skipped']))),
  format: Type.Optional(OneOf(['text', 'json', 'sarif'])),
});
export type Display = Static<typeof Display>;

export const StepResult = Type.Object({
  id: Type.String(),
  name: Type.String(),
  project: Type.String({ description: 'The folder of the nested config it is from, or empty.' }),
  status: OneOf(['passed', 'failed', 'warned', 'skipped'], '`warned` failed under `warn_only`.'),
  reason: text('Why it was skipped.'),
  runner: Type.Optional(OneOf(['built-in', 'resident', 'process', 'cached'], 'How it ran.')),
  coldReason: text('Why it ran as a plain process.'),
  files: Type.Integer({ description: 'How many files matched.' }),
  exitCode: Type.Integer({ description: 'Negative for a signal.' }),
  modified: Type.Array(Type.String(), {
    description: 'The files it changed, named from the root.',
  }),
  staged: Type.Boolean({ description: 'Whether its changes were staged.' }),
  durationMs: Type.Number(),
  output: Type.String(),
});
export type StepResult = Static<typeof StepResult>;

export const RunSummary = Type.Object({
  id: Type.String(),
  repo: Type.String({ description: 'The root of the work tree.' }),
  event: Type.String(),
  status: OneOf(['running', 'passed', 'failed', 'cancelled']),
  startedAt: Type.String({ description: 'An ISO 8601 time.' }),
  durationMs: Type.Number(),
  error: text('Why the run was refused or could not finish.'),
});
export type RunSummary = Static<typeof RunSummary>;

export const Run = Type.Object({
  ...RunSummary.properties,
  steps: Type.Array(StepResult),
  notices: Type.Array(Type.String(), { description: 'Warnings, such as where work was kept.' }),
  diff: text('What the hooks changed, if `showDiff` asked for it.'),
});
export type Run = Static<typeof Run>;
