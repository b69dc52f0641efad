import fs from 'node:fs';
import path from 'node:path';
import { checkOutInto } from '../../git/checkout.js';
import type { RepoContext } from '../../git/repository.js';
import { readIndexRecords, usingIndex } from '../../git/staging.js';
import { remove } from '../layout.js';
import { makeFolders, rebuild } from '../disk/moves.js';
import { locate, wayTo } from '../disk/names.js';
import {
  isExecutable,
  modeWith,
  sameVersion,
  versionAt,
  versionInTree,
  type Copy,
  type Version,
} from '../disk/version.js';
import type { Backups } from './backups.js';

/**
 * What these files held before the steps ran: their backups, or else what git had, checked out
 * below `folder`. A file that git did not track and no step was given is left out.
 */
export async function earlierVersions(
  context: RepoContext,
  backups: Backups,
  files: Iterable<string>,
  folder: string,
): Promise<Map<string, Copy>> {
  const copies = new Map<string, Copy>();
  const others: string[] = [];
  for (const file of files) {
    const copy = backups.copyOf(file);
    if (copy) copies.set(file, copy);
    else others.push(file);
  }
  if (others.length === 0) return copies;

  const records = await readIndexRecords(context, backups.indexFile);
  const tracked = others.filter((file) => records.has(file));
  const names = tracked.map((file) => Buffer.from(file));
  await checkOutInto(usingIndex(context, backups.indexFile), names, path.join(folder, 'tree'));
  for (const [index, file] of tracked.entries()) {
    const source = path.join(folder, `${index}.staged`);
    const version = versionAt(path.join(folder, 'tree', file), source);
    const now = versionInTree(context.repo.root, { path: file });
    // git records only whether a file is executable, and a private file has to stay private.
    if (version.kind === 'file' && now.kind === 'file') {
      version.mode = modeWith(now, isExecutable(version));
    }
    copies.set(file, { source, version });
  }
  return copies;
}

/**
 * Put `copy` in the work tree, unless the file no longer holds `expected` or a folder is involved.
 * The caller must have kept `expected` if anybody may want it.
 */
export function putVersion(
  { repo, umask }: RepoContext,
  file: string,
  expected: Version,
  { source, version }: Copy,
): boolean {
  const name = { path: file };
  const target = locate(repo.root, name);
  const { missing, blocker } = wayTo(repo.root, name);
  if (blocker || expected.kind === 'other' || version.kind === 'other') return false;
  const isOverwritten = expected.kind === 'file' && version.kind === 'file';
  if (!sameVersion(versionInTree(repo.root, name), expected)) return false;
  if (isOverwritten && (expected.mode ?? 0) & 0o200) {
    // In place, so that its owner and its hard links stay.
    fs.writeFileSync(target, fs.readFileSync(source));
    if (version.mode !== expected.mode) fs.chmodSync(target, version.mode ?? 0o644);
  } else if (version.kind === 'absent') {
    remove(target);
  } else {
    makeFolders(repo.root, missing, umask);
    rebuild(source, version, target.toString());
  }
  return true;
}
