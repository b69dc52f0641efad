// lefthook, pre-commit and prek write into whichever folder git uses, so no folder is safe from
// them. shim/reclaim.sh undoes that, from the copies of the shims that are kept here.

import fs from 'node:fs';
import path from 'node:path';
import type { Manager } from '../../config/managers.js';
import { singleQuoted } from '../../runners/shell-words.js';
import { PACKAGE_ROOT } from '../../system/installation.js';
import { lstatOrNothing } from '../../system/inputs.js';
import { inspect, listShims } from './files.js';
import { RECLAIM_SCRIPT } from './script.js';

/** Git fires it when files are staged, and when a commit begins, before it looks for other hooks. */
const WATCHING_EVENT = 'post-index-change';
const COPIES = '.hookd';

/** Without `watch`, the script runs only when one of the managers starts a displaced shim. */
export function keepReclaiming(folder: string, managers: readonly Manager[], watch: boolean): void {
  stopReclaiming(folder);
  const shims = listShims(folder).filter(({ shim }) => shim.role === 'run');
  if (managers.length === 0 || shims.length === 0) return;
  fs.mkdirSync(path.join(folder, COPIES));
  for (const { file, event } of shims) fs.copyFileSync(file, path.join(folder, COPIES, event));

  const marker = singleQuoted(managers.map((manager) => manager.marker.source).join('|'));
  const text = fs
    .readFileSync(path.join(PACKAGE_ROOT, 'shim', 'reclaim.sh'), 'utf8')
    .replace('@MARKER@', () => marker);
  const isFree = watch && !lstatOrNothing(path.join(folder, WATCHING_EVENT));
  for (const name of [RECLAIM_SCRIPT, ...(isFree ? [WATCHING_EVENT] : [])]) {
    fs.writeFileSync(path.join(folder, name), text);
    fs.chmodSync(path.join(folder, name), 0o755);
  }
}

export function stopReclaiming(folder: string): void {
  const names = [COPIES, RECLAIM_SCRIPT, ...(isWatching(folder) ? [WATCHING_EVENT] : [])];
  for (const name of names) fs.rmSync(path.join(folder, name), { recursive: true, force: true });
}

/** Leave an event to whichever manager takes it. */
export function forgetShim(folder: string, event: string): void {
  fs.rmSync(path.join(folder, COPIES, event), { force: true });
}

export function isWatching(folder: string): boolean {
  const hook = inspect(path.join(folder, WATCHING_EVENT), WATCHING_EVENT);
  return hook?.owner === 'hookd' && hook.shim.role === 'reclaim';
}

/** Whether hookd has a shim for this event that it would put back. */
export function hasCopy(folder: string, event: string): boolean {
  return lstatOrNothing(path.join(folder, COPIES, event)) !== undefined;
}
