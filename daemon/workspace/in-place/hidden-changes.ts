import type { RepoContext } from '../../git/repository.js';
import { refreshIndex, removeFromIndex } from '../../git/staging.js';
import type { StatusEntry } from '../../git/status.js';
import { errorCode, errorMessage, HookdError } from '../../system/errors.js';
import { bytesOf } from '../disk/names.js';
import type { Version } from '../disk/version.js';
import { hide } from './hide.js';
import { markWriting, recordFix, slotsOf, type Journal, type Slot } from './journal.js';
import { restore } from './restore.js';
import { intentToAddNames, namesToHide, save } from './save.js';
import { startWatchdog } from './watchdog.js';

const WRITING_BEAT_MS = 250;

/** The unstaged changes that one run has set aside, from hiding them to putting them back. */
export class HiddenChanges {
  readonly #context: RepoContext;
  #journal: Journal | undefined;
  #slots = new Map<string, Slot>();
  #stopWatchdog: (() => void) | undefined;
  #beat: NodeJS.Timeout | undefined;

  constructor(context: RepoContext) {
    this.#context = context;
  }

  get isEmpty(): boolean {
    return this.#journal === undefined;
  }

  get paths(): string[] {
    return [...this.#slots.keys()];
  }

  slotOf(path: string): Slot | undefined {
    return this.#slots.get(path);
  }

  /**
   * Make the work tree show what is staged for these entries. Call `restore` even if this throws.
   * With `watchdog`, a process waits to restore them should this one be killed.
   */
  async hide(entries: readonly StatusEntry[], { watchdog = false } = {}): Promise<void> {
    const context = this.#context;
    const [names, intentToAdd] = [namesToHide(entries), intentToAddNames(entries)];
    if (names.length + intentToAdd.length === 0) return;
    if (watchdog) this.#stopWatchdog = startWatchdog(context);
    try {
      this.#journal = await save(context, names, intentToAdd);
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

  /** Have a hook's own `git diff` and `git diff-files` find nothing, now that the files are hidden. */
  async updateIndex({ refresh = true } = {}): Promise<void> {
    if (!this.#journal) return;
    await removeFromIndex(this.#context, this.#journal.intentToAdd?.map(bytesOf) ?? []);
    if (refresh) await refreshIndex(this.#context, this.#context.indexFile);
  }

  /** Record that a step left this version. Without `version`, that the file holds a save. */
  noteFix(path: string, version: Version | undefined): void {
    const slot = this.#slots.get(path);
    if (slot) recordFix(slot, version);
  }

  /** Record whether a step that may write is running, for whoever restores if it is cut off. */
  noteWriting(isWriting: boolean): void {
    if (!this.#journal) return;
    const mark = (): void => markWriting(this.#context.repo, isWriting);
    clearInterval(this.#beat);
    mark();
    if (isWriting) this.#beat = setInterval(mark, WRITING_BEAT_MS).unref();
  }

  /** Whether everything went back without a conflict. If not, the user has been told. */
  async restore(): Promise<boolean> {
    const [context, journal] = [this.#context, this.#journal];
    this.#journal = undefined;
    clearInterval(this.#beat);
    try {
      const ending = context.signal.aborted ? 'cancelled' : 'finished';
      return !journal || (await restore(context, journal, ending));
    } catch (error) {
      const remedy = (error instanceof HookdError && error.remedy) || 'Run `hookd recover`.';
      context.notify({ level: 'warning', message: `${errorMessage(error)}\n${remedy}` });
      return false;
    } finally {
      this.#stopWatchdog?.();
    }
  }
}
