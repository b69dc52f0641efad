import fs from 'node:fs';
import { blobId } from '../../git/content.js';
import type { IndexFlags } from '../../git/files.js';
import type { RepoContext } from '../../git/repository.js';
import { SUBMODULE_MODE, type Status, type StatusEntry } from '../../git/status.js';
import { locate, lstat, nameFrom } from '../disk/names.js';
import type { Wanted } from './backups.js';

/** With `core.ignoreStat` git marks every file, and the mark then says nothing about edits. */
const MOST_MARKED = 1000;

/** Some file systems keep time in pairs of seconds. */
const CLOCK_TICK_MS = 2000;
const LARGEST_COMPARED = 1024 * 1024;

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
export function unlistedFiles(
  context: RepoContext,
  { tracked, marked }: IndexFlags,
  given: Iterable<string>,
): Wanted[] {
  const exists = (path: string): boolean => !!lstat(locate(context.repo.root, { path }));
  const present = marked.filter(exists);
  const untracked = [...given].filter((path) => !tracked.has(path) && !path.startsWith('../'));
  return [...(present.length <= MOST_MARKED ? present : []), ...untracked].map((path) => ({
    path,
  }));
}

/** Those of `paths` that may no longer be as `status` found them. As a rule there are none. */
export function maybeWrittenSince(
  { repo }: RepoContext,
  { entries, startedAt }: Status,
  paths: readonly string[],
): string[] {
  const ids = new Map(entries.map((entry) => [entry.path, entry.workTreeId ?? entry.indexId]));
  return paths.filter((path) => {
    const file = locate(repo.root, { path });
    const stat = lstat(file);
    if (!stat || stat.ctimeMs < startedAt - CLOCK_TICK_MS) return false;
    if (!stat.isFile() || stat.size > LARGEST_COMPARED) return true;
    return blobId(repo, fs.readFileSync(file)) !== ids.get(path);
  });
}
