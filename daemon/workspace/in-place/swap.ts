import fs from 'node:fs';
import type { RepoContext } from '../../git/repository.js';
import { flush } from '../disk/flush.js';
import type { Slot } from './journal.js';
import { remove } from '../layout.js';
import { makeFolders, moveAway, moveIn, rebuild } from '../disk/moves.js';
import { wayTo } from '../disk/names.js';
import type { Mine } from './reconcile.js';
import { sameVersion, versionAt, type Version } from '../disk/version.js';

/** Replace `expected` by the file `next`, or by nothing. False if somebody wrote in between. */
export function swap(context: RepoContext, slot: Slot, expected: Version, next?: string): boolean {
  const { root } = context.repo;
  moveAway(slot.file, slot.outgoing);
  if (!sameVersion(versionAt(slot.outgoing), expected)) return false;
  if (next === undefined) return true;
  makeFolders(root, wayTo(root, slot.entry).missing, context.umask);
  return moveIn(next, slot.file);
}

/** The file to swap in so that the user has their version again; none for a deletion. */
export async function prepareMine(
  slot: Slot,
  { version, source }: Mine,
): Promise<string | undefined> {
  if (version.kind === 'absent') return undefined;
  if (source === slot.original && refresh(source, version)) return source;
  rebuild(source, version, slot.incoming);
  if (version.kind === 'file') await flush([slot.incoming]);
  return slot.incoming;
}

/** False if the file is another user's. */
function refresh(original: string, { mode }: Version): boolean {
  if (mode === undefined) return true;
  try {
    fs.chmodSync(original, mode);
    // With its old mtime, a build made from the staged content would look current.
    const now = (Date.now() + 1) / 1000;
    fs.utimesSync(original, now, now);
    return true;
  } catch {
    return false;
  }
}

export async function prepareMerged(
  slot: Slot,
  merged: { bytes: Buffer; mode: number },
): Promise<void> {
  remove(slot.incoming);
  fs.writeFileSync(slot.incoming, merged.bytes, { mode: 0o600 });
  await flush([slot.incoming]);
  fs.chmodSync(slot.incoming, merged.mode);
  fs.renameSync(slot.incoming, slot.merged);
}
