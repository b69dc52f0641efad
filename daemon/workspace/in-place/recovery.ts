import fs from 'node:fs';
import { enterRepository, type RepoContext } from '../../git/repository.js';
import { withoutRepositoryVariables } from '../../git/run.js';
import type { Environment, RunContext } from '../../system/context.js';
import { errorMessage } from '../../system/errors.js';
import { lockHolder, tryLock } from '../../system/lock.js';
import { hasJournal, lastWriting, markWriting, readJournal } from './journal.js';
import { keep } from '../kept/versions.js';
import { placeOf, type Worktree } from '../layout.js';
import { registered, unregister } from './registry.js';
import { restore } from './restore.js';

/** Unstaged changes that a dead run left hidden. */
export interface PendingJournal extends Worktree {
  folder: string;
  /** Empty, like `created`, if this hookd cannot read the journal. */
  paths: string[];
  created?: string;
}

/** With the lock held: restore what a dead run left hidden. Undefined if there is nothing. */
export async function finishJournal(
  context: RepoContext,
): Promise<{ intact: boolean } | undefined> {
  const { repo, notify } = context;
  if (!hasJournal(repo)) return undefined;
  const journal = readJournal(repo);
  if (!journal) {
    const folder = { source: placeOf(repo, 'journal'), version: { kind: 'other' } } as const;
    const { file } = await keep(repo, { path: 'journal' }, folder, 'journal');
    unregister(context.env, repo);
    const message = `An interrupted run left a damaged journal. If unstaged changes are missing, they are the *.saved files in ${file}`;
    notify({ level: 'warning', message });
    return { intact: false };
  }
  const paths = journal.entries.map((entry) => entry.path).join(', ');
  const message = `Restoring unstaged changes that an interrupted run had set aside: ${paths}`;
  notify({ level: 'warning', message });
  return { intact: await restore(context, journal, 'died') };
}

/** Call when a run is known to have died just now: nobody has had time to edit its files since. */
export function noteRunJustDied(worktree: Worktree): void {
  if (lastWriting(worktree) !== undefined) markWriting(worktree, true);
}

/** Finish the journal of every worktree whose run has died. Failures are told, not thrown. */
export async function recoverAll(context: RunContext): Promise<void> {
  for (const worktree of registered(context.env)) {
    try {
      await recoverUnlessBusy(context, worktree);
    } catch (error) {
      const message = `Unstaged changes in ${worktree.root} are still set aside: ${errorMessage(error)}`;
      context.notify({ level: 'warning', message });
    }
  }
}

async function recoverUnlessBusy(context: RunContext, worktree: Worktree): Promise<void> {
  const { root, gitDir } = worktree;
  if (!fs.existsSync(gitDir)) return unregister(context.env, worktree);
  const lock = tryLock(placeOf(worktree, 'lock'));
  if (!lock) return;
  try {
    if (!hasJournal(worktree)) return unregister(context.env, worktree);
    const env = {
      ...withoutRepositoryVariables(context.env),
      GIT_DIR: gitDir,
      GIT_WORK_TREE: root,
    };
    await finishJournal(await enterRepository({ ...context, cwd: root, env }));
  } finally {
    lock.release();
  }
}

/** The journals of dead runs, in all worktrees. Changes nothing and starts no process. */
export function pendingJournals(env: Environment): PendingJournal[] {
  return registered(env).flatMap((worktree) => pendingJournal(worktree) ?? []);
}

export function pendingJournal({ root, gitDir }: Worktree): PendingJournal | undefined {
  const worktree = { root, gitDir };
  if (!hasJournal(worktree) || lockHolder(placeOf(worktree, 'lock'))) return undefined;
  const pending = { ...worktree, folder: placeOf(worktree, 'journal'), paths: [] };
  try {
    const { entries = [], created } = readJournal(worktree) ?? {};
    return { ...pending, created, paths: entries.map((entry) => entry.path) };
  } catch {
    return pending;
  }
}
