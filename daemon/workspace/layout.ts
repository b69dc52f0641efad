import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

/** As much of a repository as is needed to find its files. */
export interface Worktree {
  readonly root: string;
  readonly gitDir: string;
}

/** Where things live in a worktree's git directory. docs/unstaged-work.md describes each. */
export function placeOf(
  { gitDir }: Worktree,
  name: 'lock' | 'journal' | 'kept' | 'reminded' | 'scratch' | 'backups' | 'git-commands',
): string {
  return path.join(gitDir, 'hookd', name);
}

/** Make a private folder for files that may be deleted without a look once their run is over. */
export function makeScratch(worktree: Worktree): string {
  const folder = scratchName(worktree);
  // The parent stays open to others, who need the lock in a shared repository.
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  fs.mkdirSync(folder, { mode: 0o700 });
  return folder;
}

export function scratchName(worktree: Worktree): string {
  return `${placeOf(worktree, 'scratch')}-${randomBytes(6).toString('hex')}`;
}

export async function withScratch<T>(
  worktree: Worktree,
  use: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = makeScratch(worktree);
  try {
    return await use(folder);
  } finally {
    remove(folder);
  }
}

const SCRATCH_LIFE_MS = 24 * 3600 * 1000;

/** Delete the scratch folders of killed runs. Some are used without the lock, so age decides. */
export function sweepScratch(worktree: Worktree): void {
  const parent = path.dirname(placeOf(worktree, 'scratch'));
  for (const name of fs.readdirSync(parent).filter((name) => name.startsWith('scratch-'))) {
    const stat = fs.statSync(path.join(parent, name), { throwIfNoEntry: false });
    if (stat && Date.now() - stat.mtimeMs > SCRATCH_LIFE_MS) remove(path.join(parent, name));
  }
}

export function remove(target: fs.PathLike): void {
  fs.rmSync(target, { recursive: true, force: true });
}
