import { indexFlags } from '../../git/files.js';
import type { RepoContext } from '../../git/repository.js';
import { SUBMODULE_MODE, type StatusEntry } from '../../git/status.js';
import { locate, lstat, nameFrom } from '../disk/names.js';
import type { Wanted } from './backups.js';

/** With `core.ignoreStat` git marks every file, and the mark then says nothing about edits. */
const MOST_MARKED = 1000;

/** The files that `git status` shows to have work in them that HEAD lacks. */
export function changedFiles(entries: readonly StatusEntry[]): Wanted[] {
  return entries
    .filter((entry) => entry.indexMode !== SUBMODULE_MODE)
    .map((entry) => ({
      ...nameFrom(entry.rawPath ?? Buffer.from(entry.path)),
      stagedId: entry.unstaged === '.' && entry.staged !== 'D' ? entry.indexId : undefined,
    }));
}

/**
 * The files whose edits `git status` does not show: those marked assume-unchanged or
 * skip-worktree, and those of `given` that git does not track.
 */
export async function unlistedFiles(
  context: RepoContext,
  given: Iterable<string>,
): Promise<Wanted[]> {
  const { tracked, marked } = await indexFlags(context);
  const exists = (path: string): boolean => !!lstat(locate(context.repo.root, { path }));
  const present = marked.filter(exists);
  const untracked = [...given].filter((path) => !tracked.has(path) && !path.startsWith('../'));
  return [...(present.length <= MOST_MARKED ? present : []), ...untracked].map((path) => ({
    path,
  }));
}
