import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { isMissing } from '../../system/errors.js';
import { locate, lstat, wayTo, type Name } from './names.js';

/** What a path held at one moment. */
export interface Version {
  /** `other` is a folder, pipe or device: it can be moved but not copied or compared. */
  kind: 'file' | 'symlink' | 'other' | 'absent';
  /** A file's permission bits. */
  mode?: number;
  /** Of a file's bytes or a symlink's target. */
  sha256?: string;
}

/** A version, and a plain file that holds its bytes or its link's target. */
export interface Copy {
  source: string;
  version: Version;
}

export const ABSENT: Version = { kind: 'absent' };

const CHUNK = Buffer.allocUnsafe(256 * 1024);

export function versionInTree(root: string, name: Name): Version {
  return wayTo(root, name).blocker ? ABSENT : versionAt(locate(root, name));
}

/** Examine `file`. `copyTo` becomes an owner-only plain file with the very bytes that were hashed. */
export function versionAt(file: fs.PathLike, copyTo?: string): Version {
  const stat = lstat(file);
  if (!stat) return ABSENT;
  if (!stat.isFile() && !stat.isSymbolicLink()) return { kind: 'other' };
  const hash = createHash('sha256');
  const copy = copyTo === undefined ? undefined : fs.openSync(copyTo, 'wx', 0o600);
  try {
    for (const chunk of stat.isFile() ? chunksOf(file) : [fs.readlinkSync(file, 'buffer')]) {
      hash.update(chunk);
      if (copy !== undefined) fs.writeFileSync(copy, chunk);
    }
  } catch (error) {
    // Some editors save by moving the old file away first.
    if (isMissing(error)) return ABSENT;
    throw error;
  } finally {
    if (copy !== undefined) fs.closeSync(copy);
  }
  const sha256 = hash.digest('hex');
  return stat.isFile()
    ? { kind: 'file', mode: stat.mode & 0o7777, sha256 }
    : { kind: 'symlink', sha256 };
}

function* chunksOf(file: fs.PathLike): Generator<Buffer> {
  const descriptor = fs.openSync(file, 'r');
  try {
    for (let size; (size = fs.readSync(descriptor, CHUNK)) > 0;) yield CHUNK.subarray(0, size);
  } finally {
    fs.closeSync(descriptor);
  }
}

export function sameContent(a: Version, b: Version): boolean {
  return a.kind === b.kind && a.sha256 === b.sha256;
}

export function sameVersion(a: Version, b: Version): boolean {
  return sameContent(a, b) && a.mode === b.mode;
}

export function isExecutable({ mode = 0 }: Version): boolean {
  return (mode & 0o100) !== 0;
}

/** The mode of `version`, made executable for whoever may read it, or for nobody. */
export function modeWith(version: Version, executable: boolean): number {
  const mode = version.mode ?? 0o644;
  if (isExecutable(version) === executable) return mode;
  return executable ? mode | ((mode & 0o444) >> 2) : mode & ~0o111;
}
