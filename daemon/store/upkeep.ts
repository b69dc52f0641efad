import path from 'node:path';
import type { RunContext } from '../system/context.js';
import { lstatOrNothing } from '../system/inputs.js';
import { namesIn } from '../system/reading.js';
import {
  listEntries,
  removeEntry,
  removeTree,
  removeUnfinished,
  type EntryKind,
} from './entries.js';
import { hookdFolders } from './folders.js';

const KINDS: readonly EntryKind[] = ['clones', 'environments', 'toolchains'];

/** Empty the cache, but for what is being installed just now. Returns how many such were left. */
export async function emptyCache(context: Pick<RunContext, 'env'>): Promise<number> {
  const { cache } = hookdFolders(context.env);
  for (const entry of KINDS.flatMap((kind) => listEntries(context, kind))) {
    await removeEntry(entry.path);
  }
  await removeUnfinished(context);
  let busy = 0;
  for (const name of namesIn(cache)) {
    const folder = path.join(cache, name);
    const left = KINDS.includes(name as EntryKind) ? namesIn(folder) : [];
    const building = left.filter((entry) => left.includes(`${entry}.lock`)).length;
    if (building === 0) await removeTree(folder);
    busy += building;
  }
  return busy;
}

/** The bytes in a file, or in all below a folder. Links are not followed. */
export function sizeOf(file: string): number {
  const stat = lstatOrNothing(file);
  if (!stat?.isDirectory()) return stat?.size ?? 0;
  return namesIn(file).reduce((sum, name) => sum + sizeOf(path.join(file, name)), 0);
}
