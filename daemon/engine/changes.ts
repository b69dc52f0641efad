import path from 'node:path';
import { fingerprint } from '../files/fingerprint.js';
import type { RepoContext } from '../git/repository.js';
import { readStatus, SUBMODULE_MODE, type StatusEntry } from '../git/status.js';
import type { Tree } from './tree.js';

/** Git is given this many paths at most; beyond that a whole scan is no slower. */
const PATHSPECS = 200;

/** Finds the tracked files whose content or mode has changed since it last looked. */
export class ChangeFinder {
  readonly #context: RepoContext;
  readonly #tree: Tree;
  /** Every path seen to differ from the index, and whether it still did at the last look. */
  readonly #known = new Map<string, { print: string; dirty: boolean }>();
  #baseline: Promise<void> | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(context: RepoContext, tree: Tree) {
    this.#context = context;
    this.#tree = tree;
  }

  /** Must have finished before anything that `find` is to notice. */
  start(): Promise<void> {
    return (this.#baseline ??= this.#tree.scan().then((entries) => {
      for (const file of dirtyPaths(entries)) {
        if (!this.#known.has(file)) this.#remember(file, !this.#tree.hidden);
      }
    }));
  }

  /** For changes whose author is already known, so that no later step is blamed for them. */
  accept(files: readonly string[]): void {
    for (const file of files) this.#remember(file, true);
  }

  /** With `only`, changes elsewhere are left for whoever made them. */
  find(only?: ReadonlySet<string>): Promise<string[]> {
    const found = this.#queue.then(() => this.#compare(only));
    this.#queue = found.catch(() => undefined);
    return found;
  }

  async #compare(only: ReadonlySet<string> | undefined): Promise<string[]> {
    if (this.#context.repo.bare) return [];
    const inside = [...(only ?? [])].filter((file) => !file.startsWith('../'));
    const dirty = new Set(
      dirtyPaths(await readStatus(this.#context, inside.length > PATHSPECS ? [] : inside)),
    );
    return [...new Set([...dirty, ...this.#known.keys()])].filter((file) => {
      if (only && !only.has(file)) return false;
      const before = this.#known.get(file);
      const print = this.#remember(file, dirty.has(file));
      // A file that a hook edits and then stages is not dirty, and does not count.
      return print !== before?.print && (dirty.has(file) || before?.dirty);
    });
  }

  #remember(file: string, dirty: boolean): string {
    const print = fingerprint(path.join(this.#context.repo.root, file));
    this.#known.set(file, { print, dirty });
    return print;
  }
}

function dirtyPaths(entries: readonly StatusEntry[]): string[] {
  return entries
    .filter((e) => e.unstaged !== '.' && e.indexMode !== SUBMODULE_MODE)
    .map((e) => e.path);
}
