import { unconvertedContents, workTreeBlob } from '../git/direct/blobs.js';
import { stagedTrees } from '../git/direct/staged.js';
import type { RepoContext } from '../git/repository.js';
import { readStatus, type StatusEntry } from '../git/status.js';
import type { Guard } from '../workspace/in-place/workspace.js';

/** Past this many staged files, one scan by git is cheaper than looking at each. */
const GLANCE_FILES = 200;
const KEPT_BYTES = 64 * 1024;

/** What a run knows of the work tree as it found it, asking git as little as it can. */
export class Tree {
  /** Whether the work tree now holds only what is staged, or does so for the staged files. */
  hidden = false;
  /** Set from the moment that hiding begins. */
  hiding: Promise<void> | undefined;
  /** Unstaged changes to files with no staged change are to stay in view. */
  onlyPartial = false;
  /** Of the partly staged files, if a glance could read it without git. */
  stagedContents: ReadonlyMap<string, Buffer> | undefined;
  /** Of the files that a glance found to hold just what is staged. */
  readonly cleanContents = new Map<string, Buffer>();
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

  /** Every staged change, but unstaged ones perhaps only for the staged files and `others`. */
  async glance(others: readonly string[]): Promise<StatusEntry[]> {
    const context = this.#context;
    const trees = this.#scan || context.repo.bare ? undefined : stagedTrees(context, GLANCE_FILES);
    if (!trees) return this.scan();
    const { changes, entryOf } = trees;
    const differing = changes.flatMap((entry) => {
      if (entry.staged === 'D') return [];
      const blob = workTreeBlob(context, entry.path);
      if (blob?.id !== entry.indexId || blob.mode !== entry.indexMode) return { entry, blob };
      if (blob.content.length <= KEPT_BYTES) this.cleanContents.set(entry.path, blob.content);
      return [];
    });
    const suspects = others.filter((file) => {
      const [blob, entry] = [workTreeBlob(context, file), entryOf(file)];
      return !blob || blob.id !== entry?.id || blob.mode !== entry.mode;
    });
    if (differing.length + suspects.length === 0) return changes;

    const contents = suspects.length === 0 && (await unconvertedContents(context, differing));
    if (contents) {
      this.stagedContents = contents;
      return changes.map((entry) =>
        contents.has(entry.path) ? { ...entry, unstaged: 'M' } : entry,
      );
    }
    const asked = new Set([...suspects, ...differing.map(({ entry }) => entry.path)]);
    const entries = [
      ...changes.filter((entry) => !asked.has(entry.path)),
      ...(await readStatus(context, [...asked])),
    ];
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
