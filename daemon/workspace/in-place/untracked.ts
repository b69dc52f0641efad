// Nothing says which files a step of unknown effect will write, and git has no copy of an untracked
// one. But a work tree may hold any amount of untracked data, so only so much of it is backed up.
import fs from 'node:fs';
import path from 'node:path';
import { foldersHolding } from '../../system/paths.js';
import { locate, nameFrom, type Name } from '../disk/names.js';

const MOST_FILES = 200;
/** A folder with more than this holds data, and a few of its files are not worth copying. */
const MOST_IN_FOLDER = 1000;
const MOST_BYTES = 8 * 1024 * 1024;

/**
 * Those of the `untracked` files, named in latin1, that are to be backed up. What people write by
 * hand is small and comes a few files at a time, so crowded folders and large files are left out first.
 */
export function chooseUntracked(
  root: string,
  untracked: readonly string[],
  tracked: Iterable<string>,
): Name[] {
  const few = untracked.length > MOST_FILES ? leastCrowded(untracked, tracked) : untracked;
  const sized = few
    .map((name) => nameFrom(Buffer.from(name, 'latin1')))
    .map((name) => ({ name, size: sizeIfReadable(locate(root, name)) }))
    .sort((a, b) => a.size - b.size);
  let total = 0;
  return sized.flatMap(({ name, size }) => ((total += size) <= MOST_BYTES ? name : []));
}

/** A folder with no tracked file in it counts as one with all that is below it. */
function leastCrowded(untracked: readonly string[], tracked: Iterable<string>): string[] {
  const known = new Set(
    [...foldersHolding(tracked)].map((folder) => Buffer.from(folder).toString('latin1')),
  );
  const groups = new Map<string, string[]>();
  for (const name of untracked) {
    let folder = path.posix.dirname(name);
    while (!known.has(path.posix.dirname(folder))) folder = path.posix.dirname(folder);
    if (!groups.has(folder)) groups.set(folder, []);
    groups.get(folder)?.push(name);
  }
  return [...groups.values()]
    .filter((names) => names.length <= MOST_IN_FOLDER)
    .sort((a, b) => a.length - b.length)
    .flat()
    .slice(0, MOST_FILES);
}

/** A file that cannot be read, as one that a container left, must not stop every commit. */
function sizeIfReadable(file: Buffer): number {
  try {
    const stat = fs.lstatSync(file);
    if (stat.isFile()) fs.accessSync(file, fs.constants.R_OK);
    return stat.size;
  } catch {
    return Number.MAX_SAFE_INTEGER;
  }
}
