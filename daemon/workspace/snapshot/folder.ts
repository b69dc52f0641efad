import fs from 'node:fs';
import path from 'node:path';
import type { RepoContext, Repository } from '../../git/repository.js';
import { hookdFolders } from '../../store/folders.js';
import type { Environment } from '../../system/context.js';
import { digestOf } from '../../system/digest.js';
import { statOrNothing } from '../../system/inputs.js';
import { tryLock } from '../../system/lock.js';
import { isBelow } from '../../system/paths.js';
import { namesIn, textIfReadable } from '../../system/reading.js';
import { remove } from '../layout.js';

export interface SnapshotFolder {
  /** The top of the copy. It has the name of the real one, which some tools go by. */
  root: string;
  /** Which files were copied, and what they looked like then. */
  record: string;
  lock: string;
}

const UNUSED_MS = 14 * 24 * 3600 * 1000;

/** Where a worktree's snapshot of this kind lives. Making a new one deletes those not needed any more. */
export function claimFolder(
  { env, repo }: RepoContext,
  kind: 'work-tree' | 'commit',
): SnapshotFolder {
  const name = `${digestOf(repo.gitDir).slice(0, 16)}-${kind}`;
  if (!statOrNothing(path.join(snapshotsFolder(env), name))) removeUnused(env);
  fs.mkdirSync(path.join(snapshotsFolder(env), name), { recursive: true, mode: 0o700 });
  const folder = fs.realpathSync(path.join(snapshotsFolder(env), name));
  fs.writeFileSync(path.join(folder, 'source'), repo.gitDir);
  return {
    root: path.join(folder, 'tree', path.basename(repo.root)),
    record: path.join(folder, 'copies.json'),
    lock: path.join(folder, 'lock'),
  };
}

/** Delete the snapshots whose repository is gone or that have long been unused. */
function removeUnused(env: Environment): void {
  for (const name of namesIn(snapshotsFolder(env))) {
    const folder = path.join(snapshotsFolder(env), name);
    const source = path.join(folder, 'source');
    const usedAt = statOrNothing(source)?.mtimeMs ?? Date.now();
    const gitDir = textIfReadable(source);
    const isDue = Date.now() - usedAt > UNUSED_MS || (gitDir && !statOrNothing(gitDir));
    const lock = isDue && tryLock(path.join(folder, 'lock'));
    if (!lock) continue;
    remove(folder);
    lock.release();
  }
}

/** Whether a run was started by a step that is in a snapshot already. */
export function isSnapshot({ root }: Repository, env: Environment): boolean {
  const folder = snapshotsFolder(env);
  return statOrNothing(folder) !== undefined && isBelow(fs.realpathSync(folder), root);
}

function snapshotsFolder(env: Environment): string {
  return path.join(hookdFolders(env).cache, 'snapshots');
}
