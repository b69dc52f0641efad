// A snapshot is no sandbox. A program in node_modules that finds the project from its own path
// writes the user's files, so uncommitted work is backed up here as it is for a run in place.
import { indexFlags, untrackedFiles } from '../../git/files.js';
import type { RepoContext } from '../../git/repository.js';
import { scanWorktree } from '../../git/status.js';
import type { Backups } from '../in-place/backups.js';
import { changedFiles, unlistedFiles } from '../in-place/uncommitted.js';
import { chooseUntracked } from '../in-place/untracked.js';

export async function backUpRealTree(real: RepoContext, backups: Backups): Promise<void> {
  if (real.repo.bare) return;
  const [{ entries }, flags, untracked] = await Promise.all([
    scanWorktree(real),
    indexFlags(real),
    untrackedFiles(real, 'latin1'),
  ]);
  const files = [
    ...changedFiles(entries),
    ...unlistedFiles(real, flags, []),
    ...chooseUntracked(real.repo.root, untracked, flags.tracked),
  ];
  if (files.length > 0) await backups.add(files.map((file) => ({ ...file, isUnrelated: true })));
}
