import path from 'node:path';
import type { Step } from '../../config/model.js';
import { subjectOf } from '../../git/events.js';
import {
  changedFiles,
  isMerging,
  mergedFiles,
  trackedFiles,
  untrackedFiles,
} from '../../git/files.js';
import type { StatusEntry } from '../../git/status.js';
import { HookdError } from '../../system/errors.js';
import { lstatOrNothing } from '../../system/inputs.js';
import { nameFromRoot } from './file-names.js';
import type { Round } from './rounds.js';
import type { RunScope } from '../scope.js';

/** The files a round is about, before any step's filter. */
export interface Candidates {
  /** Named from the root. */
  files: readonly string[];
  /** Deletions, for the steps that ask for them. */
  deleted?: readonly string[];
  /** For `staged`: those that HEAD lacks. */
  added?: ReadonlySet<string>;
  /** `staged` and `range` are about content that git holds; the others about the work tree. */
  source: 'staged' | 'range' | 'named' | 'message' | 'none';
  /** For `staged` and `range`: git's view of at least these files. */
  entries: readonly StatusEntry[];
}

export async function findCandidates(scope: RunScope, round: Round): Promise<Candidates> {
  const { context, tree } = scope;
  const { event, details } = round.trigger;
  const subject = subjectOf(event);
  const named = await namedFiles(scope);
  if (subject === 'nothing') return { source: 'none', files: [], entries: [] };
  if (subject === 'message') {
    const { plainMerges, mustBeStaged } = round.plan.policy;
    const mayRefuse = !named && round.steps.length > 0 && (!plainMerges || mustBeStaged.length > 0);
    if (mayRefuse) refuseUnready(round, await tree.glance(mustBeStaged));
    return {
      source: 'message',
      files: [nameFromRoot(context, scope.callerCwd, details.commitMessageFile ?? '')],
      entries: [],
    };
  }

  const { fromRef, toRef } = details;
  const range =
    round.files ?? (fromRef && toRef ? await changedFiles(context, fromRef, toRef) : undefined);
  if (named) return { source: 'named', files: range ?? named, entries: [] };
  if (round.trigger.mode) {
    return { source: 'named', files: range ?? (await workInProgress(scope)), entries: [] };
  }

  const needsScan =
    range ||
    isMerging(context) ||
    round.steps.some((step) => step.skip === undefined && seesAllChanges(round, step));
  const entries = await (needsScan ? tree.scan() : tree.glance(round.plan.policy.mustBeStaged));
  refuseUnready(round, entries);
  if (range) {
    const wanted = fromRef && toRef && round.steps.some((step) => step.includeDeleted);
    const deleted = wanted ? await changedFiles(context, fromRef, toRef, 'deleted') : [];
    return { source: 'range', files: range, deleted, entries };
  }
  const stagedAs = (letters: string): string[] =>
    entries.filter((entry) => letters.includes(entry.staged)).map((entry) => entry.path);
  const staged = stagedAs('AMTU');
  return {
    source: 'staged',
    deleted: stagedAs('D'),
    added: new Set(stagedAs('A')),
    files:
      isMerging(context) && !round.plan.policy.plainMerges
        ? await mergedFiles(context, staged)
        : staged,
    entries,
  };
}

/** Whether unstaged changes to files outside the commit must be hidden from it, or told from its own. */
function seesAllChanges({ plan: { policy } }: Round, { action, onChange }: Step): boolean {
  return (
    action.kind !== 'builtin' &&
    ((policy.hideUnstaged && !policy.hideOnlyPartial) || onChange !== 'allow')
  );
}

async function workInProgress({ context, tree }: RunScope): Promise<string[]> {
  const [entries, untracked] = await Promise.all([tree.scan(), untrackedFiles(context)]);
  return [...new Set([...entries.map((entry) => entry.path), ...untracked])];
}

function refuseUnready(round: Round, entries: readonly StatusEntry[]): void {
  const unmerged = entries.find((entry) => entry.staged === 'U');
  if (unmerged && !round.plan.policy.plainMerges) {
    throw new HookdError(`There are unmerged files, such as ${unmerged.path}.`, {
      remedy: 'Resolve the conflicts and `git add` the files.',
    });
  }
  const { mustBeStaged } = round.plan.policy;
  const config = entries.find(
    (entry) => entry.unstaged !== '.' && mustBeStaged.includes(entry.path),
  );
  if (config) {
    throw new HookdError(`Your hook configuration, ${config.path}, has unstaged changes.`, {
      remedy: `Run \`git add ${config.path}\`.`,
    });
  }
}

async function namedFiles(scope: RunScope): Promise<string[] | undefined> {
  const { context, request } = scope;
  const { allFiles, files, directories = [], globs = [] } = request.options;
  if (allFiles) return trackedFiles(context);
  if (!files && directories.length + globs.length === 0) return undefined;

  const fromRoot = (name: string): string => nameFromRoot(context, scope.callerCwd, name);
  const chosen = new Set(files?.map(fromRoot));
  const missing = [...chosen].filter((file) => !lstatOrNothing(path.resolve(context.cwd, file)));
  if (missing.length > 0) {
    const more = missing.length > 3 ? ` and ${missing.length - 3} more` : '';
    context.notify({
      level: 'warning',
      message: `Not found, so not checked: ${missing.slice(0, 3).join(', ')}${more}`,
    });
  }
  if (directories.length + globs.length > 0) {
    const { compileGlob } = await import('../../files/glob.js');
    const prefixes = directories.map((folder) => path.posix.join('/', fromRoot(folder), '/'));
    const patterns = globs.map((glob) => compileGlob(fromRoot(glob), 'globset').regex);
    for (const file of await trackedFiles(context)) {
      const wanted =
        prefixes.some((prefix) => `/${file}`.startsWith(prefix)) ||
        patterns.some((regex) => regex.test(file));
      if (wanted) chosen.add(file);
    }
  }
  return [...chosen];
}
