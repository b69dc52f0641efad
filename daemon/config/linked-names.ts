import fs from 'node:fs';
import path from 'node:path';
import { lstatOrNothing } from '../system/inputs.js';
import { isBelow, relativeName } from '../system/paths.js';

/** As many as Linux follows. */
const MOST_LINKS = 40;

/**
 * The paths in the work tree that decide what reading `name` gives: every link on the way, be it
 * to a file or to a folder, and the file at the end. All are named from `root`.
 */
export function namesBehind(root: string, name: string): string[] {
  const links: string[] = [];
  const ahead = name.split('/');
  let reached = root;
  while (ahead.length > 0 && links.length < MOST_LINKS) {
    const next = path.join(reached, ahead.shift() as string);
    if (!lstatOrNothing(next)?.isSymbolicLink()) {
      reached = next;
      continue;
    }
    links.push(next);
    const target = fs.readlinkSync(next);
    if (path.isAbsolute(target)) reached = '/';
    ahead.unshift(...target.split('/'));
  }
  return [...links, reached]
    .filter((file) => isBelow(root, file))
    .map((file) => relativeName(root, file));
}
