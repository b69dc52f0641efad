import fs from 'node:fs';
import type { RepoContext } from '../../git/repository.js';
import { HookdError } from '../../system/errors.js';
import { makeTransit, slotsOf, type Journal, type Slot } from './journal.js';
import { makeFolders, moveAway, moveIn, rebuild } from '../disk/moves.js';
import { lstat, wayTo } from '../disk/names.js';

/** Swap each of the journal's paths for its staged version. */
export function hide({ repo, umask }: RepoContext, journal: Journal): void {
  const slots = slotsOf(repo, journal);
  // Whatever needs room on the disk comes before the first file is moved.
  makeTransit(repo, journal);
  for (const { entry, staged, incoming } of slots) {
    if (entry.staged.kind !== 'absent') rebuild(staged, entry.staged, incoming);
  }
  for (const slot of slots) {
    const { missing, blocker } = wayTo(repo.root, slot.entry);
    if (blocker) throw changedMeanwhile(blocker.path);
    makeFolders(repo.root, missing, umask);
    moveAway(slot.file, slot.original);
    if (slot.entry.staged.kind !== 'absent') {
      if (!moveIn(slot.incoming, slot.file)) throw changedMeanwhile(slot.entry.path);
      fs.rmSync(slot.incoming, { force: true });
    }
    makePrivate(slot);
  }
}

function changedMeanwhile(name: string): HookdError {
  return new HookdError(`${name} was saved while its unstaged changes were being set aside.`, {
    remedy: 'Try again.',
  });
}

function makePrivate({ original, entry }: Slot): void {
  const stat = lstat(original);
  // Other links share the mode, and a mode that the journal lacks could not be given back.
  if (!stat?.isFile() || stat.nlink > 1 || (stat.mode & 0o7777) !== entry.saved.mode) return;
  if (stat.uid === process.getuid?.()) fs.chmodSync(original, 0o600);
}
