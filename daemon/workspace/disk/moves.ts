// Nothing in the work tree is overwritten or deleted. What is there is renamed away, to be examined
// where no editor can reach it, and its successor is linked in, which fails if a save came first.

import fs from 'node:fs';
import { errorCode, isMissing } from '../../system/errors.js';
import { remove } from '../layout.js';
import { locate, lstat, type Name } from './names.js';
import type { Version } from './version.js';

export function moveAway(file: fs.PathLike, to: string): void {
  try {
    fs.renameSync(file, to);
  } catch (error) {
    if (!isMissing(error) || lstat(file)) throw error;
  }
}

/** Give `source` the name `file` unless that is taken. `source` may keep its old name as well. */
export function moveIn(source: string, file: fs.PathLike): boolean {
  const stat = fs.lstatSync(source);
  try {
    if (stat.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(source, 'buffer'), file);
    else fs.linkSync(source, file);
  } catch (error) {
    if (errorCode(error) === 'EEXIST' || lstat(file)) return false;
    // A folder, or a file system without hard links.
    fs.renameSync(source, file);
  }
  return true;
}

/** Turn a plain copy back into the file or symlink it was made from, at the unused name `to`. */
export function rebuild(copy: string, { kind, mode = 0o600 }: Version, to: string): void {
  remove(to);
  if (kind === 'symlink') return fs.symlinkSync(fs.readFileSync(copy), to);
  fs.copyFileSync(copy, to, fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE);
  fs.chmodSync(to, mode);
}

export function makeFolders(root: string, folders: readonly Name[], umask: number): void {
  for (const folder of folders.map((name) => locate(root, name))) {
    if (lstat(folder)?.isDirectory()) continue;
    fs.mkdirSync(folder);
    // The daemon's own umask is not the caller's.
    fs.chmodSync(folder, (fs.statSync(folder).mode & 0o7000) | (0o777 & ~umask));
  }
}

/** Whether files can be renamed from one folder to the other. */
export function sameMount(a: string, b: string): boolean {
  if (fs.statSync(a).dev !== fs.statSync(b).dev) return false;
  try {
    // Bind mounts share a device number. Linux reports them before it looks for the file.
    fs.renameSync(`${a}/.hookd-no-such-file`, `${b}/.hookd-no-such-file`);
  } catch (error) {
    return errorCode(error) !== 'EXDEV';
  }
  return true;
}
