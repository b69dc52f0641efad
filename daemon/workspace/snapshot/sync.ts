// Brings a snapshot's files up to date. Names here are latin1 strings, as in content.ts.
import fs from 'node:fs';
import path from 'node:path';
import { isMissing } from '../../system/errors.js';
import { isFresh, stampOf, statOrNothing } from '../../system/inputs.js';
import { foldersHolding, isAtOrBelow } from '../../system/paths.js';
import { readJson } from '../disk/json.js';
import { lstat } from '../disk/names.js';
import { remove } from '../layout.js';
import type { SnapshotFolder } from './folder.js';

/**
 * - `copy`: a copy of the real file.
 * - `ignored`: a link back for a folder. A file, such as `.env`, is copied unless it is large.
 * - `from-git`: git checks it out afterwards.
 */
export type Role = 'copy' | 'ignored' | 'from-git';

const LARGEST_IGNORED_COPY = 16 * 1024 * 1024;

/** Leave the snapshot with these paths and no others, copying only what has changed on either side. */
export function syncFiles(
  realRoot: string,
  { root, record }: SnapshotFolder,
  all: ReadonlyMap<string, Role>,
): void {
  // Git may list both a path and what is below it, as when a folder has become a link.
  const isBelowAnother = (name: string): boolean => {
    const parent = path.posix.dirname(name);
    return parent !== '.' && (isPresent(parent) || isBelowAnother(parent));
  };
  const isPresent = (name: string): boolean =>
    all.has(name) &&
    (all.get(name) !== 'copy' || lstat(at(realRoot, name))?.isDirectory() === false);
  const roles = new Map([...all].filter(([name]) => !isBelowAnother(name)));
  const folders = foldersHolding(roles.keys());
  const before = new Map(readJson<[string, string][]>(record));
  remove(record);

  const prune = (folder: string): void => {
    for (const entry of fs.readdirSync(at(root, folder), { encoding: 'latin1' })) {
      const name = folder === '.' ? entry : `${folder}/${entry}`;
      if (name === '.git') continue;
      if (folders.has(name) && lstat(at(root, name))?.isDirectory()) prune(name);
      else if (folders.has(name) || !roles.has(name)) remove(at(root, name));
    }
  };
  prune('.');
  for (const folder of folders) fs.mkdirSync(at(root, folder), { recursive: true });

  const after = new Map<string, string>();
  for (const [name, role] of roles) {
    if (role === 'from-git' || folders.has(name)) continue;
    const source = lstat(at(realRoot, name));
    const stamps = (): string => `${role} ${stampOf(source)} ${stampOf(lstat(at(root, name)))}`;
    const stamp = stamps();
    const isCurrent = before.get(name) === stamp;
    if (!isCurrent) place(realRoot, root, name, role, source);
    // What a link leads to may change without the link doing so.
    if (source && !isFresh(source) && !source.isSymbolicLink()) {
      after.set(name, isCurrent ? stamp : stamps());
    }
  }
  fs.writeFileSync(record, JSON.stringify([...after]));
}

/** A fixer writes through a link, so one that leads out of the snapshot must not stay as it is. */
export function confineLink(realRoot: string, root: string, name: string): void {
  const link = path.join(root, name);
  if (!lstat(link)?.isSymbolicLink()) return;
  const text = fs.readlinkSync(link);
  const target = path.resolve(realRoot, path.dirname(name), text);
  if (isAtOrBelow(root, path.resolve(path.dirname(link), text))) return;
  remove(link);
  if (isAtOrBelow(realRoot, target)) {
    fs.symlinkSync(path.join(root, path.relative(realRoot, target)), link);
  } else if (statOrNothing(target)?.isFile()) {
    const copy = path.join(root, outsideCopy(name));
    fs.mkdirSync(path.dirname(copy), { recursive: true });
    fs.copyFileSync(target, copy);
    fs.symlinkSync(copy, link);
  } else fs.symlinkSync(target, link);
}

function place(realRoot: string, root: string, name: string, role: Role, source?: fs.Stats): void {
  const [from, to] = [at(realRoot, name), at(root, name)];
  const isLinked = role === 'ignored' && (!source?.isFile() || source.size > LARGEST_IGNORED_COPY);
  if (source && isLinked) {
    if (lstat(to)?.isSymbolicLink() && fs.readlinkSync(to, 'buffer').equals(from)) return;
    remove(to);
    return fs.symlinkSync(from, to);
  }
  remove(to);
  try {
    if (source?.isSymbolicLink()) {
      fs.symlinkSync(fs.readlinkSync(from, 'buffer'), to);
      confineLink(realRoot, root, Buffer.from(name, 'latin1').toString());
    } else if (source?.isFile()) {
      fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
      // With the real file's time, a step's write always leaves another, however soon it comes.
      fs.utimesSync(to, source.atime, source.mtime);
    }
  } catch (error) {
    // It has gone since it was listed, or is a private file of another user that git ignores.
    if (!isMissing(error) && role !== 'ignored') throw error;
  }
}

/** Where the file is copied that the link `name` leads to, if that lies outside the repository. */
export function outsideCopy(name: string): string {
  return `.git/hookd/outside/${name}`;
}

function at(root: string, name: string): Buffer {
  return Buffer.concat([Buffer.from(`${root}/`), Buffer.from(name, 'latin1')]);
}
