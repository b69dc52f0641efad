import { matchesEntry, matchesIndex } from '../git/index-file.js';
import type { RepoContext } from '../git/repository.js';
import { readStaged, readStatus, type StatusEntry } from '../git/status.js';
import type { Guard } from '../worktree/guard.js';

/** Past this many staged files, one scan by git is cheaper than looking at each. */
const GLANCE_FILES = 200;

/** What a run knows of the work tree as it found it, asking git as little as it can. */
export class Tree {
  /** Whether the work tree now holds only what is staged, or does so for the staged files. */
  hidden = false;
  /** Set from the moment that hiding begins. */
  hiding: Promise<void> | undefined;
  /** Unstaged changes to files with no staged change are to stay in view. */
  onlyPartial = false;
  readonly #context: RepoContext;
  readonly #guard: Guard | undefined;
  #scan: Promise<StatusEntry[]> | undefined;

  constructor(context: RepoContext, guard: Guard | undefined) {
    this.#context = context;
    this.#guard = guard;
  }

  /** Every staged and unstaged change. */
  scan(): Promise<StatusEntry[]> {
    return (this.#scan ??= this.#context.repo.bare
      ? Promise.resolve([])
      : readStatus(this.#context));
  }

  /** Every staged change, but unstaged ones only for the staged files and `others`. */
  async glance(others: readonly string[]): Promise<StatusEntry[]> {
    const context = this.#context;
    if (this.#scan || context.repo.bare) return this.scan();
    const pending = readStaged(context);
    pending.catch(() => undefined);
    const suspects = new Set(others.filter((file) => !matchesIndex(context, file)));
    const staged = await pending;
    if (staged.length > GLANCE_FILES || staged.some((entry) => entry.rawPath)) return this.scan();
    for (const entry of staged) {
      if (entry.staged !== 'D' && !matchesEntry(context, entry)) suspects.add(entry.path);
    }
    if (suspects.size === 0) return staged;
    const exact = await readStatus(context, [...suspects]);
    const entries = [...staged.filter((entry) => !suspects.has(entry.path)), ...exact];
    return entries.sort((a, b) => Buffer.compare(Buffer.from(a.path), Buffer.from(b.path)));
  }

  /** Have the next scan ask git again. False once hiding has begun: then it is too late. */
  forget(): boolean {
    if (!this.hiding) this.#scan = undefined;
    return !this.hiding;
  }

  /** Saves made so far to these paths must not be staged along with a fix that is yet to come. */
  async noteSaves(paths: readonly string[]): Promise<void> {
    await this.hiding;
    await this.#guard?.noteSaves(paths);
  }

  /** Any change that is not noted counts as the user's own save. */
  noteFixes(paths: readonly string[]): void {
    this.#guard?.noteFixes(paths);
  }

  /** Let the runs that `work` starts protect the work tree themselves, unless this one has to. */
  lend<T>(work: () => Promise<T>): Promise<T> {
    return this.#guard?.lend(work) ?? work();
  }

  hide(): Promise<void> {
    return (this.hiding ??= this.scan().then(async (entries) => {
      if (!this.#guard || this.#guard.nested) return;
      await this.#guard.hide(entries.filter((entry) => !this.onlyPartial || entry.staged !== '.'));
      this.hidden = true;
    }));
  }
}
