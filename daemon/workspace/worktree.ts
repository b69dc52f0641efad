import type { RepoContext } from '../git/repository.js';
import { uncancellable } from '../system/context.js';
import type { Lock } from '../system/lock.js';
import { finishDeadBackups } from './in-place/backups.js';
import { finishJournal } from './in-place/recovery.js';
import { remindOfKept } from './kept/versions.js';
import { isNested, lockWorktree, withInheritedLocks } from './lock.js';

/** A worktree that one run has to itself. */
export interface LockedWorktree {
  /** Hooks that are fired by git commands started with this context do not wait for the lock. */
  readonly context: RepoContext;
  /** A run above this one holds the lock, and has hidden whatever had to be hidden. */
  readonly isNested: boolean;
  /** Give up the lock during `work`, so that a run which it starts can hide files for itself. */
  lend<T>(work: () => Promise<T>): Promise<T>;
  release(): void;
}

/** How long a cancelled run waits for the one it lent its lock to, which is putting files back. */
const RETURN_MS = 15_000;

/** Take the worktree's lock, and finish whatever a dead run left. */
export async function openWorktree(given: RepoContext): Promise<LockedWorktree> {
  const caller = withInheritedLocks(given);
  if (caller.repo.bare || isNested(caller)) {
    return { context: caller, isNested: !caller.repo.bare, lend: (work) => work(), release() {} };
  }
  const { lock: first, context } = await lockWorktree(caller);
  try {
    const recovered = await finishJournal(context);
    await finishDeadBackups(context);
    remindOfKept(context, recovered !== undefined);
  } catch (error) {
    first.release();
    throw error;
  }
  let lock: Lock | undefined = first;
  const release = (): void => {
    lock?.release();
    lock = undefined;
  };
  return {
    context,
    isNested: false,
    release,
    async lend(work) {
      release();
      try {
        return await work();
      } finally {
        const signal = context.signal.aborted ? AbortSignal.timeout(RETURN_MS) : context.signal;
        // Under the same token, which later steps have in their environment.
        lock = (await lockWorktree({ ...context, signal }, first.token)).lock;
        await finishJournal(uncancellable(context));
      }
    },
  };
}
