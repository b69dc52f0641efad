import fs from 'node:fs';
import type { RepoContext } from '../../git/repository.js';
import type { Slot } from './journal.js';
import { keep, type Reason } from '../kept/versions.js';
import { remove } from '../layout.js';
import { moveIn } from '../disk/moves.js';
import { wayTo } from '../disk/names.js';
import {
  findMine,
  hasCopy,
  isOnlyConverted,
  matchesIndex,
  reconcile,
  type Circumstances,
  type Mine,
} from './reconcile.js';
import { prepareMerged, prepareMine, swap } from './swap.js';
import {
  sameContent,
  sameVersion,
  versionAt,
  versionInTree,
  type Version,
} from '../disk/version.js';

/** How often a file may be saved under our hands before it is left as it is. */
const ATTEMPTS = 5;

export interface Restoring extends Circumstances {
  context: RepoContext;
  /** Tell the user of something that fails the run. */
  complain(message: string): void;
}

/**
 * Give one path back to the user. It may be killed at any point and called again.
 * Returns the version it took out of the work tree, if that is accounted for.
 */
export async function restoreFile(run: Restoring, slot: Slot): Promise<Version | undefined> {
  const { entry } = slot;
  const { root } = run.context.repo;
  for (let attempt = 1; ; attempt++) {
    await settleOutgoing(run, slot);
    const current = versionInTree(root, entry);
    const mine = findMine(slot);
    if (!mine) {
      if (!sameVersion(current, entry.staged)) return undefined;
      run.complain(`${entry.path}: the saved copy of your unstaged changes is missing or damaged.`);
      return undefined;
    }
    // A spare copy is not worth leaving the file hidden for, as on a full disk.
    if (run.ending === 'died') await backUp(run, slot, mine).catch(() => undefined);
    // Two folders cannot be compared, and the user's is still in the journal.
    if (current.kind !== 'other' && sameVersion(current, mine.version)) {
      await noteResave(run, slot, mine);
      return undefined;
    }
    if (current.kind === 'file' && sameContent(current, versionAt(slot.merged))) return undefined;
    if (attempt > ATTEMPTS || wayTo(root, entry).blocker) return leaveCurrent(run, slot, mine);

    if (current.kind === 'absent' || sameVersion(current, entry.staged)) {
      if (swap(run.context, slot, current, await prepareMine(slot, mine))) return current;
      continue;
    }
    const { author, merged } = await reconcile(run.context, slot, { mine, current }, run);
    if (merged) {
      await prepareMerged(slot, merged);
      if (author !== 'hook' || run.ending !== 'finished') await noteMerge(run, slot, mine);
      else await keep(run.context.repo, entry, mine, 'backup');
      if (!swap(run.context, slot, current, slot.merged)) continue;
      // A program that had the original open may have written to it during the merge.
      const latest = findMine(slot);
      if (latest && !sameContent(latest.version, mine.version)) {
        await leaveCurrent(run, slot, latest);
      }
      return current;
    }
    if (author === 'editor') return leaveCurrent(run, slot, mine);
    const isHarmless = await isOnlyConverted(run.context, slot, current);
    if (!swap(run.context, slot, current, await prepareMine(slot, mine))) continue;
    if (isHarmless) return current;
    const cause = author === 'git' ? 'the version that git checked out' : "a hook's changes";
    const kept = await keepOutgoing(run, slot, author === 'git' ? 'checkout' : 'fix');
    run.complain(
      `${entry.path}: your unstaged changes conflict with ${cause}. Yours are back in place; the other version is kept in ${kept}`,
    );
    return current;
  }
}

/** Deal with a file that an unfinished swap took out of the work tree. */
export async function settleOutgoing(run: Restoring, slot: Slot, known?: Version): Promise<void> {
  const outgoing = versionAt(slot.outgoing);
  if (outgoing.kind === 'absent' || (known && sameContent(outgoing, known))) return;
  const { root } = run.context.repo;
  const putBack = wayTo(root, slot.entry).missing.length === 0 && moveIn(slot.outgoing, slot.file);
  const elsewhere = [slot.entry.staged, versionInTree(root, slot.entry)];
  if (!putBack && (!outgoing.sha256 || !elsewhere.some((v) => sameContent(v, outgoing)))) {
    const kept = await keepOutgoing(run, slot, 'save');
    run.complain(
      `${slot.entry.path} changed while it was put back. One version is kept in ${kept}`,
    );
  }
  remove(slot.outgoing);
}

// A hook of the dead run may still be alive, and write its fix over what is restored now.
async function backUp({ context }: Restoring, slot: Slot, mine: Mine): Promise<void> {
  const { entry } = slot;
  if (mine.version.sha256) await keep(context.repo, entry, mine, 'backup');
  if (!sameContent(mine.version, entry.saved) && hasCopy(slot.saved, entry.saved)) {
    await keep(context.repo, entry, { source: slot.saved, version: entry.saved }, 'backup');
  }
}

// Nothing is lost, but the hooks may have checked the wrong content.
async function noteResave(run: Restoring, slot: Slot, mine: Mine): Promise<void> {
  const wasHidden = mine.source === slot.original && !sameContent(mine.version, slot.entry.staged);
  if (run.ending !== 'finished' || !wasHidden || fs.existsSync(slot.fix)) return;
  if (await matchesIndex(run.context, slot)) return;
  run.complain(`${slot.entry.path} was saved while the hooks were checking its staged content.`);
}

async function leaveCurrent(run: Restoring, { entry }: Slot, mine: Mine): Promise<undefined> {
  if (mine.version.kind === 'absent') return;
  const { file } = await keep(run.context.repo, entry, mine, 'unstaged');
  run.complain(
    `${entry.path} was changed while your unstaged changes were set aside, and the two cannot be merged. It is left as it is; your earlier version is kept in ${file}`,
  );
}

async function noteMerge(run: Restoring, { entry }: Slot, mine: Mine): Promise<void> {
  const { file } = await keep(run.context.repo, entry, mine, 'backup');
  const message = `${entry.path} was changed while your unstaged changes were set aside. The two are merged; your earlier version is kept in ${file}`;
  if (run.ending === 'died') run.context.notify({ level: 'warning', message });
  else run.complain(message);
}

async function keepOutgoing({ context }: Restoring, slot: Slot, reason: Reason): Promise<string> {
  const outgoing = { source: slot.outgoing, version: versionAt(slot.outgoing) };
  return (await keep(context.repo, slot.entry, outgoing, reason)).file;
}
