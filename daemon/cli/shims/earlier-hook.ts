// A hook that was in a shim's place keeps running. Many go by their own name or look for files
// beside them, so it moves to a folder next to the hooks folder, which links to all its neighbours.
// `NAME.legacy` links to it there, and says that it is to run.

import fs from 'node:fs';
import path from 'node:path';
import { GIT_EVENTS } from '../../git/events.js';
import { lstatOrNothing } from '../../system/inputs.js';
import { namesIn } from '../../system/reading.js';

/** Move `file`, a hook for `event` in `folder`, out of the way. */
export function keepEarlier(folder: string, event: string, file: string): void {
  const moved = movedPath(folder, event);
  const beside = path.dirname(moved);
  fs.mkdirSync(beside, { recursive: true });
  if (lstatOrNothing(moved) && !isNeighbourLink(moved)) shelve(moved);
  fs.renameSync(file, moved);
  linkEarlier(folder, event);
  const hooks = path.basename(fs.realpathSync(folder));
  for (const name of namesIn(folder).filter((each) => !isOurs(each))) {
    const link = path.join(beside, name);
    if (!lstatOrNothing(link)) fs.symlinkSync(path.join('..', hooks, name), link);
  }
}

/** Make `NAME.legacy` again, if there is a hook for it to link to. */
export function linkEarlier(folder: string, event: string): void {
  const moved = movedPath(folder, event);
  if (!lstatOrNothing(moved) || isNeighbourLink(moved)) return;
  const legacy = path.join(folder, `${event}.legacy`);
  fs.rmSync(legacy, { force: true });
  fs.symlinkSync(path.relative(fs.realpathSync(folder), moved), legacy);
}

/** Undo `keepEarlier` as far as `NAME.legacy`, which becomes the hook itself and not a link. */
export function gatherEarlier(folder: string, event: string): void {
  const moved = movedPath(folder, event);
  const legacy = path.join(folder, `${event}.legacy`);
  const isLink = lstatOrNothing(legacy)?.isSymbolicLink();
  if (isLink && path.resolve(fs.realpathSync(folder), fs.readlinkSync(legacy)) === moved) {
    if (lstatOrNothing(moved)) fs.renameSync(moved, legacy);
    else fs.rmSync(legacy);
  }
  const beside = path.dirname(moved);
  const isSpare = (name: string): boolean => isNeighbourLink(path.join(beside, name));
  if (namesIn(beside).every(isSpare)) fs.rmSync(beside, { recursive: true, force: true });
}

/** Set a file aside as `FILE.replaced`. Nothing is ever deleted: it may hold the user's own lines. */
export function shelve(file: string): string {
  for (let number = 1; ; number++) {
    const shelf = shelfOf(file, number);
    if (lstatOrNothing(shelf) && !isSame(shelf, file)) continue;
    fs.renameSync(file, shelf);
    return shelf;
  }
}

/** What `shelve` has made of a file, the latest first. */
export function shelvesOf(file: string): string[] {
  const shelves: string[] = [];
  while (lstatOrNothing(shelfOf(file, shelves.length + 1))) {
    shelves.unshift(shelfOf(file, shelves.length + 1));
  }
  return shelves;
}

export function isSame(a: string, b: string): boolean {
  try {
    return fs.readFileSync(a).equals(fs.readFileSync(b));
  } catch {
    return false;
  }
}

function shelfOf(file: string, number: number): string {
  return `${file}.replaced${number > 1 ? `-${number}` : ''}`;
}

function movedPath(folder: string, event: string): string {
  return path.join(`${fs.realpathSync(folder)}.earlier`, event);
}

function isNeighbourLink(file: string): boolean {
  const hooks = path.basename(path.dirname(file), '.earlier');
  return (
    lstatOrNothing(file)?.isSymbolicLink() === true &&
    fs.readlinkSync(file) === path.join('..', hooks, path.basename(file))
  );
}

/** A link to a shim would start hookd a second time. */
function isOurs(name: string): boolean {
  return GIT_EVENTS.includes(name) || /hookd|\.(legacy|replaced(-\d+)?|sample)$/.test(name);
}
