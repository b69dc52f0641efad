import path from 'node:path';
import { fingerprint } from '../files/fingerprint.js';
import type { RepoContext } from '../git/repository.js';
import { readChanges, SUBMODULE_MODE, type StatusEntry } from '../git/status.js';

/** Git is given this many paths at most. With more, a scan of the whole tree is no slower. */
const MOST_PATHSPECS = 200;

/**
 * Finds the files that were modified in git's sense: those whose part of `git diff` is no longer
 * what it was. So a change that line-ending conversion or a filter drops does not count, and
 * neither does one that a hook has staged itself. pre-commit judges its hooks in the same way.
 */
export class DiffTracker {
  readonly #context: RepoContext;
  readonly #diffs: Map<string, string>;

  /** `entries` are those of `readChanges`, for the tree as it is now. */
  constructor(context: RepoContext, entries: readonly StatusEntry[]) {
    this.#context = context;
    this.#diffs = this.#describe(entries);
  }

  /** What was modified since the last call: among `only`, or else in the whole tree. */
  async takeModified(only?: readonly string[]): Promise<string[]> {
    const inside = only?.filter((file) => !file.startsWith('../'));
    if (inside?.length === 0 || this.#context.repo.bare) return [];
    const pathspecs = inside && inside.length <= MOST_PATHSPECS ? inside : [];
    const now = this.#describe(await readChanges(this.#context, pathspecs));
    return [...new Set(inside ?? [...now.keys(), ...this.#diffs.keys()])].filter((file) => {
      const [before, after] = [this.#diffs.get(file), now.get(file)];
      if (after === undefined) this.#diffs.delete(file);
      else this.#diffs.set(file, after);
      return before !== after;
    });
  }

  /** Whether the file differed from the index at the last look. */
  isUnstaged(file: string): boolean {
    return this.#diffs.has(file);
  }

  #describe(entries: readonly StatusEntry[]): Map<string, string> {
    const diffs = new Map<string, string>();
    for (const entry of entries) {
      if (entry.unstaged === '.' || entry.indexMode === SUBMODULE_MODE) continue;
      const content =
        entry.workTreeId ?? fingerprint(path.join(this.#context.repo.root, entry.path));
      diffs.set(entry.path, [entry.indexMode, entry.indexId, entry.workTreeMode, content].join());
    }
    return diffs;
  }
}
