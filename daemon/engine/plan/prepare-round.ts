import type { Step } from '../../config/model.js';
import { subjectOf } from '../../git/events.js';
import { isStale, noChanges, scanWorktree, type Status } from '../../git/status.js';
import type { Prepared } from '../../languages/index.js';
import type { Notice } from '../../system/context.js';
import type { RunOutcome } from '../events.js';
import type { Round, RoundFiles, RunScope } from '../scope.js';
import { prepareEnvironments } from './environments.js';
import { findFiles } from './files.js';
import { makeJob, type Job } from './job.js';
import { findMatchingSteps } from './matching-steps.js';
import { presentContent } from './trusted-content.js';

export interface PreparedRound {
  status: Status;
  files: RoundFiles;
  environments: ReadonlyMap<Step, Prepared>;
  /** The steps that may run, each with at least the files that it will be given. */
  jobs: Job[];
  /** The user is running hooks on this content, and so trusts it. */
  trusted?: RunOutcome['trusted'];
}

/** All that comes before anything is hidden, since an install can take minutes. */
export async function prepareRound(
  scope: RunScope,
  round: Round,
  scan: Promise<Status> | undefined,
  mayStartOver = true,
): Promise<PreparedRound> {
  const { context, request } = scope;
  const isAboutFiles = subjectOf(round.trigger.event) === 'files';
  // A rebase fires hooks for every commit, so one with nothing to run must not start git.
  const isIdle = !isAboutFiles && round.steps.every((step) => step.skip !== undefined);
  const status = isIdle ? noChanges() : await (scan ?? scanWorktree(context));
  const files = await findFiles(scope, round, status.entries);
  const unstaged = new Set(status.entries.flatMap((e) => (e.unstaged === '.' ? [] : e.path)));
  const matches = await findMatchingSteps(scope, round, files, round.commit ? 'all' : unstaged);

  const steps = request.options.dryRun ? [] : matches.map(({ step }) => step);
  const staged = status.entries.filter((entry) => !'.D'.includes(entry.staged));
  const versions = staged.map(({ path, indexId }) => ({ path, id: indexId }));
  const content = isAboutFiles && steps.length > 0 && (await presentContent(context, versions));
  let installed = false;
  const notify = (notice: Notice): void => {
    installed ||= notice.level === 'info';
    context.notify(notice);
  };
  const environments = await prepareEnvironments({ ...context, notify }, steps);
  // What was saved or staged during a clone or an install is no hook's doing, and may have to be hidden.
  if (mayStartOver && (installed || isStale(status)) && files.source !== 'named') {
    return prepareRound(scope, round, undefined, false);
  }

  return {
    status,
    files,
    environments,
    jobs: matches.map((match) => makeJob(context, match, environments.get(match.step))),
    trusted: content ? { ...content, repo: context.repo.commonDir } : undefined,
  };
}
