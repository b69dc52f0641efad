import fs from 'node:fs';
import type { RepoContext } from '../../git/repository.js';
import { addIntentToAdd } from '../../git/staging.js';
import { uncancellable } from '../../system/context.js';
import { errorMessage, HookdError } from '../../system/errors.js';
import { flush } from '../disk/flush.js';
import {
  discardJournal,
  makeTransit,
  readHead,
  slotsOf,
  type Journal,
  type Slot,
} from './journal.js';
import { placeOf } from '../layout.js';
import { ancestorsOf, bytesOf, locate, lstat, wayTo } from '../disk/names.js';
import type { Circumstances } from './reconcile.js';
import { restoreFile, settleOutgoing, type Restoring } from './restore-file.js';
import type { Version } from '../disk/version.js';

/**
 * Put back all that the journal hid, and end it. Resolves to whether all went back with no
 * conflict. If a file cannot be written, the rest are restored, the journal stays and this throws.
 */
export async function restore(
  context: RepoContext,
  journal: Journal,
  ending: Circumstances['ending'],
): Promise<boolean> {
  const { repo } = context;
  let intact = true;
  const head = readHead(repo);
  const run: Restoring = {
    context: uncancellable(context),
    ending,
    headMoved: head !== journal.head,
    complain(message) {
      intact = false;
      context.notify({ level: 'warning', message });
    },
  };
  if (run.headMoved) {
    run.complain(
      `HEAD moved from ${shorten(journal.head)} to ${shorten(head)} while your unstaged changes were set aside. They are restored on ${shorten(head)}.`,
    );
  }

  const failures: string[] = [];
  const takenOut = new Map<Slot, Version | undefined>();
  const restoreEach = async (slots: Slot[]): Promise<void> => {
    for (const slot of slots) {
      await restoreFile(run, slot).then(
        (version) => takenOut.set(slot, version),
        (error) => failures.push(`${slot.entry.path} (${errorMessage(error)})`),
      );
    }
  };
  makeTransit(repo, journal);
  const slots = slotsOf(repo, journal);
  await restoreEach(slots.filter(({ entry }) => entry.staged.kind !== 'absent'));
  removeFolders(context, journal);
  await restoreEach(slots.filter(({ entry }) => entry.staged.kind === 'absent'));
  if (failures.length > 0) {
    throw new HookdError(`Could not restore ${failures.join(', ')}.`, {
      remedy: `Your changes are safe in ${placeOf(repo, 'journal')}. Remove the cause, then run \`hookd recover\`.`,
    });
  }

  await markIntentToAdd(run.context, journal);
  await flush(foldersOf(context, journal));
  // As late as can be: a save that opened its file before the swap writes to the outgoing one.
  for (const [slot, version] of takenOut) await settleOutgoing(run, slot, version);
  discardJournal(context, journal);
  return intact;
}

async function markIntentToAdd(context: RepoContext, { intentToAdd = [] }: Journal): Promise<void> {
  const present = intentToAdd.filter((name) => lstat(locate(context.repo.root, name)));
  await addIntentToAdd(context, present.map(bytesOf));
}

function shorten(head: string): string {
  return head.replace(/^ref: (refs\/heads\/)?/, '');
}

function removeFolders({ repo }: RepoContext, { folders }: Journal): void {
  for (const folder of folders.toReversed()) {
    try {
      if (!wayTo(repo.root, folder).blocker) fs.rmdirSync(locate(repo.root, folder));
    } catch {
      // It was never made, or somebody has put files in it.
    }
  }
}

function foldersOf({ repo }: RepoContext, { entries }: Journal): fs.PathLike[] {
  const parents = entries.map((entry) =>
    locate(repo.root, ancestorsOf(entry).at(-1) ?? { path: '' }),
  );
  return [...new Map(parents.map((parent) => [parent.toString('latin1'), parent])).values()];
}
