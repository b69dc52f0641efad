import path from 'node:path';
import { openInPlace, type InPlaceOptions } from '../../workspace/in-place/workspace.js';
import { isSnapshot } from '../../workspace/snapshot/folder.js';
import { openSnapshot } from '../../workspace/snapshot/workspace.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { LockedWorktree } from '../../workspace/worktree.js';
import type { Round, RoundScope, RunScope } from '../scope.js';
import { makeJob, namesInCommand, programsOf, wordsOf, type Job } from './job.js';
import { findMatchingSteps } from './matching-steps.js';
import type { PreparedRound } from './prepare-round.js';

/** Open the workspace that a round's steps need. */
export function chooseWorkspace(
  { context, request, services }: RunScope,
  worktree: LockedWorktree,
  round: Round,
  prepared: PreparedRound,
): Promise<Workspace> {
  const { status, files } = prepared;
  const { mode, dryRun } = request.options;
  const jobs = dryRun ? [] : prepared.jobs;
  // The message file is git's, and nobody's work in the tree.
  const given = new Set(files.source === 'message' ? [] : jobs.flatMap((job) => [...job.paths]));

  const needsCopy =
    mode === 'check' && jobs.some(mayWrite) && !isSnapshot(context.repo, context.env);
  if (needsCopy || (round.commit && jobs.length > 0)) {
    return openSnapshot(context, { commit: round.commit, given, named: jobs.flatMap(namesUsed) });
  }

  const hide = whatToHide(round, prepared, jobs, given);
  const checksGit = files.source === 'staged' || (files.source === 'range' && hide !== 'none');
  const readsMore = jobs.some((job) => job.alsoReads === 'anything');
  return openInPlace(worktree, {
    status,
    hide,
    given,
    verified: new Set(checksGit ? [...given, ...(readsMore ? files.paths : [])] : []),
    isCommit: files.source === 'staged' && jobs.length > 0,
    mode,
    onlyBuiltins: jobs.every(({ step }) => step.action.kind === 'builtin' && !step.onTurn),
    watchdog: !services.isDaemon,
  });
}

/** The scope and the jobs for steps inside the workspace, where files may have other types. */
export async function enterWorkspace(
  scope: RunScope,
  round: Round,
  { status, files, environments, jobs: expected }: PreparedRound,
  workspace: Workspace,
): Promise<{ inside: RoundScope; jobs: Job[] }> {
  const { context } = workspace;
  let jobs = expected;
  const mayDiffer = round.commit || status.entries.some((entry) => entry.unstaged !== '.');
  if (mayDiffer && (!round.commit || context !== scope.context)) {
    const steps = expected.map(({ step }) => step);
    const matches = await findMatchingSteps({ ...scope, context }, { ...round, steps }, files);
    jobs = matches.map((match) => makeJob(context, match, environments.get(match.step)));
  }
  const staging = jobs.filter(({ step }) => step.onChange === 'stage-given' && !step.stageOnly);
  const stageable = new Set(staging.flatMap(({ paths }) => [...paths]));
  return {
    inside: {
      ...scope,
      context,
      realRoot: scope.context.repo.root,
      round,
      files,
      workspace,
      environments,
      stageable,
    },
    jobs,
  };
}

/** What the original tool would hide, unless no step could tell the difference. */
function whatToHide(
  { plan: { policy } }: Round,
  { status, files }: PreparedRound,
  jobs: readonly Job[],
  given: ReadonlySet<string>,
): InPlaceOptions['hide'] {
  if (!policy.hideUnstaged || files.source === 'named') return 'none';
  const mayNotice =
    jobs.some((job) => job.alsoReads !== 'nothing') ||
    status.entries.some((entry) => entry.unstaged !== '.' && given.has(entry.path));
  if (!mayNotice) return 'none';
  return policy.hideOnlyPartial && files.source === 'staged' ? 'partly-staged' : 'all';
}

/** A built-in's fixes are only reported to `check`, unless it leaves its files to the original. */
function mayWrite({ effect, step: { action } }: Job): boolean {
  return effect !== 'reads' && (action.kind !== 'builtin' || action.original !== undefined);
}

/** The paths, from the root, that may be scripts or configs in a job's commands. */
function namesUsed({ step }: Job): string[] {
  return programsOf(step)
    .flatMap((program) => namesInCommand(wordsOf(program)))
    .filter((name) => !path.isAbsolute(name))
    .map((name) => path.posix.join(step.dir, name))
    .filter((name) => !/^\.(\.|git)\//.test(name));
}
