import fs from 'node:fs';
import path from 'node:path';
import { managerOfShim, type Manager } from '../../config/managers.js';
import { GIT_EVENTS } from '../../git/events.js';
import { HookdError } from '../../system/errors.js';
import { isExecutable } from '../../system/executables.js';
import { lstatOrNothing } from '../../system/inputs.js';
import { textIfPresent } from '../../system/reading.js';
import {
  gatherEarlier,
  isSame,
  keepEarlier,
  linkEarlier,
  shelve,
  shelvesOf,
} from './earlier-hook.js';
import { readShim, shimScript, type ShimInfo, type ShimSpec } from './script.js';

export type HookFile = { event: string; file: string; executable: boolean } & (
  { owner: 'hookd'; shim: ShimInfo } | { owner: 'manager'; manager: Manager } | { owner: 'user' }
);
export type Shim = HookFile & { owner: 'hookd' };

/** What becomes of a hook that is in a shim's place. */
export interface Displacing {
  /** No earlier hook runs any more. */
  overwrite?: boolean;
  /** Another manager's shim keeps running, as a hook of the user's does. */
  keepsManager?: boolean;
}

/** The hooks in a folder, and whose each is. */
export function listHooks(folder: string): HookFile[] {
  return GIT_EVENTS.flatMap((event) => inspect(path.join(folder, event), event) ?? []);
}

export function listShims(folder: string): Shim[] {
  return listHooks(folder).filter((hook) => hook.owner === 'hookd');
}

export function inspect(file: string, event: string): HookFile | undefined {
  if (!lstatOrNothing(file)) return undefined;
  const text = textIfPresent(file);
  const common = { event, file, executable: isExecutable(file) };
  const shim = readShim(text);
  if (shim) return { ...common, owner: 'hookd', shim };
  const manager = managerOfShim(text);
  return manager ? { ...common, owner: 'manager', manager } : { ...common, owner: 'user' };
}

/** Write a shim. Returns the hooks that no longer run, each with the file that it now is. */
export function placeShim(folder: string, spec: ShimSpec, how: Displacing = {}): HookFile[] {
  const { event } = spec;
  const file = path.join(folder, event);
  const legacy = `${file}.legacy`;
  fs.mkdirSync(folder, { recursive: true });
  dropDisplacedShims(folder, event);
  const present = inspect(file, event);
  const chained = inspect(legacy, event);
  const isKept =
    !how.overwrite &&
    (present?.owner === 'user' || (present?.owner === 'manager' && how.keepsManager));
  if (isKept && chained && !isSame(legacy, file)) {
    throw new HookdError(`Both ${file} and ${legacy} hold a hook of yours.`, {
      remedy: 'Join them into one of the two files, or add --force to run neither.',
    });
  }
  const draft = `${file}.hookd-new`;
  fs.writeFileSync(draft, shimScript(spec));
  fs.chmodSync(draft, 0o755);

  gatherEarlier(folder, event);
  const stopped = [
    ...(present && present.owner !== 'hookd' && !isKept ? [present] : []),
    ...(chained && how.overwrite ? [chained] : []),
  ].map((hook) => ({ ...hook, file: shelve(hook.file) }));
  const earlier = isKept ? file : legacy;
  if (lstatOrNothing(earlier)) keepEarlier(folder, event, earlier);
  fs.renameSync(draft, file);
  return stopped;
}

/** Remove our shim, wherever another manager has put it. Returns the hook that is back in its place. */
export function removeShim(folder: string, event: string): HookFile | undefined {
  if (!lstatOrNothing(folder)) return undefined;
  const file = path.join(folder, event);
  const legacy = `${file}.legacy`;
  dropDisplacedShims(folder, event);
  gatherEarlier(folder, event);
  const shelf = latestShelf(file, event);
  if (inspect(file, event)?.owner !== 'hookd') {
    // Its earlier owner has put the hook back already.
    for (const spare of [shelf?.file, legacy]) if (spare && isSame(spare, file)) fs.rmSync(spare);
    return undefined;
  }

  const stopped = latestShelf(legacy, event);
  if (stopped && !lstatOrNothing(legacy)) fs.renameSync(stopped.file, legacy);
  // pre-commit and prek run `NAME.legacy` themselves. Otherwise that hook is the one that ran last.
  const runsLegacy = shelf?.owner === 'manager' && shelf.manager.formats.includes('pre-commit');
  const isShelfBack = shelf && (runsLegacy || stopped || !lstatOrNothing(legacy));
  const back = isShelfBack ? shelf.file : legacy;
  if (lstatOrNothing(back)) fs.renameSync(back, file);
  else fs.rmSync(file);
  return inspect(file, event);
}

/** A manager that is installed after hookd takes its shim for the user's hook, and moves it aside. */
function dropDisplacedShims(folder: string, event: string): void {
  const isShim = (file: string): boolean => inspect(file, event)?.owner === 'hookd';
  const legacy = path.join(folder, `${event}.legacy`);
  const wasChained = isShim(legacy);
  for (const file of [legacy, path.join(folder, `${event}.old`), ...shelvesOf(legacy)]) {
    if (isShim(file)) fs.rmSync(file);
  }
  if (wasChained) linkEarlier(folder, event);
}

export function latestShelf(file: string, event: string): HookFile | undefined {
  return shelvesOf(file).flatMap((shelf) => inspect(shelf, event) ?? [])[0];
}
