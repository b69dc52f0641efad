import type { RepoContext } from '../../git/repository.js';
import type { StatusEntry } from '../../git/status.js';
import { uncancellable } from '../../system/context.js';
import { errorCode, errorMessage, HookdError } from '../../system/errors.js';
import type { Lock } from '../../system/lock.js';
import { hide } from './hide.js';
import { watchIndex } from './index-watch.js';
import { recordFix, slotsOf, type Journal, type Slot } from './journal.js';
import { remindOfKept } from '../kept/versions.js';
import { finishJournal } from './recovery.js';
import { restore } from './restore.js';
import { namesToHide, save } from './save.js';
import { findSaves } from './saves.js';
import { stageFixes } from './stage.js';
import { versionInTree, type Version } from '../disk/version.js';
import { isNested, lockWorktree, withInheritedLocks } from '../lock.js';

/** Protects the user's unstaged work for the length of one run. */
export interface Guard {
  /** Start steps with this, so that hooks fired by their own git commands do not wait for us. */
  readonly context: RepoContext;
  /** A run above this one holds the lock. Nothing is hidden a second time. */
  readonly nested: boolean;
  /** Make the work tree show what is staged, given the entries of `readStatus`. At most once. */
  hide(entries: readonly StatusEntry[]): Promise<void>;
  /** Call before a step whose fixes may be staged, so that no earlier save is staged with them. */
  noteSaves(paths: readonly string[]): Promise<void>;
  /** Call when a step has changed these paths. Any other change counts as the user's own save. */
  noteFixes(paths: readonly string[]): void;
  /** Stage the fixes to these paths. At most once, after the last step. */
  stage(paths: readonly string[]): Promise<void>;
  /** If nothing is hidden, give up the lock during `work`, so that a run it starts is not nested. */
  lend<T>(work: () => Promise<T>): Promise<T>;
  /** Restore and unlock; always call it. If not `intact` the run fails, and the user was told why. */
  close(): Promise<{ intact: boolean }>;
}

/** How long a cancelled run waits for the one it lent its lock to, which is putting files back. */
const RETURN_MS = 15_000;

/** Take the worktree's lock, and finish any journal that a dead run left. */
export async function openGuard(given: RepoContext): Promise<Guard> {
  const caller = withInheritedLocks(given);
  if (isNested(caller)) return new WorktreeGuard(caller, undefined);
  const { lock, context } = await lockWorktree(caller);
  try {
    const recovered = await finishJournal(context);
    remindOfKept(context, recovered !== undefined);
  } catch (error) {
    lock.release();
    throw error;
  }
  return new WorktreeGuard(context, lock);
}

class WorktreeGuard implements Guard {
  readonly context: RepoContext;
  readonly nested: boolean;
  #lock: Lock | undefined;
  readonly #fixes = new Map<string, Version>();
  readonly #saves = new Set<string>();
  readonly #openedAt = Date.now();
  #journal: Journal | undefined;
  #slots = new Map<string, Slot>();
  #movedInIndex: (() => Promise<string[]>) | undefined;
  #intact = true;

  constructor(context: RepoContext, lock: Lock | undefined) {
    this.context = context;
    this.nested = !lock;
    this.#lock = lock;
  }

  async hide(entries: readonly StatusEntry[]): Promise<void> {
    const names = this.nested ? [] : namesToHide(entries);
    if (names.length === 0) return;
    const { context } = this;
    this.#movedInIndex = watchIndex(context, entries);
    try {
      this.#journal = await save(context, names);
      const slots = slotsOf(context.repo, this.#journal).filter(({ entry }) => !entry.rawPath);
      this.#slots = new Map(slots.map((slot) => [slot.entry.path, slot]));
      hide(context, this.#journal);
    } catch (error) {
      const isExpected = error instanceof HookdError ? !error.remedy : errorCode(error);
      if (context.signal.aborted || !isExpected) throw error;
      throw new HookdError(`Could not set your unstaged changes aside: ${errorMessage(error)}`, {
        remedy: 'They are untouched. Free some disk space or mend the cause above, and try again.',
        cause: error,
      });
    }
  }

  async noteSaves(paths: readonly string[]): Promise<void> {
    const expected = (path: string): Version | undefined =>
      this.#fixes.get(path) ?? this.#slots.get(path)?.entry.staged;
    for (const path of await findSaves(this.context, paths, this.#openedAt, expected)) {
      this.#saves.add(path);
    }
  }

  noteFixes(paths: readonly string[]): void {
    for (const path of paths) {
      const version = versionInTree(this.context.repo.root, { path });
      this.#fixes.set(path, version);
      const slot = this.#slots.get(path);
      if (slot && !this.#saves.has(path)) recordFix(slot, version);
    }
  }

  async stage(paths: readonly string[]): Promise<void> {
    if (paths.length === 0) return;
    await this.#reportIndex();
    const fixes = paths.map((path) => ({
      path,
      version: this.#saves.has(path) ? undefined : this.#fixes.get(path),
      slot: this.#slots.get(path),
    }));
    for (const refusal of await stageFixes(this.context, fixes)) this.#complain(refusal);
  }

  async lend<T>(work: () => Promise<T>): Promise<T> {
    const lock = this.#lock;
    if (!lock || this.#journal) return work();
    this.#lock = undefined;
    lock.release();
    try {
      return await work();
    } finally {
      const { signal } = this.context;
      const waiting = {
        ...this.context,
        signal: signal.aborted ? AbortSignal.timeout(RETURN_MS) : signal,
      };
      // Under the same token, which later steps have in their environment.
      this.#lock = (await lockWorktree(waiting, lock.token)).lock;
      await finishJournal(uncancellable(this.context));
    }
  }

  async close(): Promise<{ intact: boolean }> {
    const journal = this.#journal;
    this.#journal = undefined;
    try {
      const ending = this.context.signal.aborted ? 'cancelled' : 'finished';
      if (journal && !(await restore(this.context, journal, ending))) this.#intact = false;
      await this.#reportIndex();
    } catch (error) {
      const remedy = (error instanceof HookdError && error.remedy) || 'Run `hookd recover`.';
      this.#complain(`${errorMessage(error)}\n${remedy}`);
    } finally {
      this.#lock?.release();
    }
    return { intact: this.#intact };
  }

  // Not a failure: a hook may stage what it likes.
  async #reportIndex(): Promise<void> {
    const moved = (await this.#movedInIndex?.().catch(() => [])) ?? [];
    this.#movedInIndex = undefined;
    if (moved.length === 0) return;
    const message = `The index changed while hooks ran: ${moved.join(', ')}`;
    this.context.notify({ level: 'warning', message });
  }

  #complain(message: string): void {
    this.#intact = false;
    this.context.notify({ level: 'warning', message });
  }
}
