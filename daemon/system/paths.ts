// These go by spelling alone: no link is resolved.

import path from 'node:path';

/** Whether `file` is somewhere inside `folder`. Both are absolute. */
export function isBelow(folder: string, file: string): boolean {
  return file.startsWith(folder + path.sep);
}

export function isAtOrBelow(folder: string, file: string): boolean {
  return file === folder || isBelow(folder, file);
}

/** The way from `folder` to `file` as git would spell it, with forward slashes. */
export function relativeName(folder: string, file: string): string {
  return path.relative(folder, file).replaceAll(path.sep, '/');
}

/** A folder and each one above it, nearest first. */
export function upwardsFrom(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...upwardsFrom(parent)];
}

/** Every folder on the way to these relative names, from `.` on. */
export function foldersHolding(names: Iterable<string>): Set<string> {
  const folders = new Set(['.']);
  for (const name of names) {
    for (let up = path.posix.dirname(name); !folders.has(up); up = path.posix.dirname(up)) {
      folders.add(up);
    }
  }
  return folders;
}
