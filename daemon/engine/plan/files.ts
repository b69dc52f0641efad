import path from 'node:path';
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
import type { Round, RoundFiles, RunScope } from '../scope.js';

/** `entries` are git's view of the tree. A config with unstaged changes, or a conflict, is refused. */
export async function findFiles(
  scope: RunScope,
  round: Round,
  entries: readonly StatusEntry[],
): Promise<RoundFiles> {
  const { context } = scope;
  const { event, details, mode } = round.trigger;
  const subject = subjectOf(event);
  const named = await namedFiles(scope);
  if (subject === 'nothing') return { source: named ? 'named' : 'none', paths: [] };
  if (subject === 'message') {
    if (!named) refuseUnready(round, entries);
    const file = nameFromRoot(context, scope.callerCwd, details.commitMessageFile ?? '');
    return { source: 'message', paths: [file] };
  }

  const { fromRef, toRef } = details;
  const range =
    round.files ?? (fromRef && toRef ? await changedFiles(context, fromRef, toRef) : undefined);
  if (named) return { source: 'named', paths: range ?? named };
  if (mode) return { source: 'named', paths: range ?? (await workInProgress(scope, entries)) };

  refuseUnready(round, entries);
  if (range) {
    const wanted = fromRef && toRef && round.steps.some((step) => step.includeDeleted);
    const deleted = wanted ? await changedFiles(context, fromRef, toRef, 'deleted') : [];
    return { source: 'range', paths: range, deleted };
  }
  const stagedAs = (letters: string): string[] =>
    entries.filter((entry) => letters.includes(entry.staged)).map((entry) => entry.path);
  const staged = stagedAs('AMTU');
  const isMerge = isMerging(context) && !round.plan.policy.plainMerges;
  return {
    source: 'staged',
    paths: isMerge ? await mergedFiles(context, staged) : staged,
    deleted: stagedAs('D'),
    added: new Set(stagedAs('A')),
  };
}

async function workInProgress(
  { context }: RunScope,
  entries: readonly StatusEntry[],
): Promise<string[]> {
  return [...new Set([...entries.map((entry) => entry.path), ...(await untrackedFiles(context))])];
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
