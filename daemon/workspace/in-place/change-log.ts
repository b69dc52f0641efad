// The system does not say who wrote a file. This keeps the evidence on each file that changed.
import path from 'node:path';
import type { Version } from '../disk/version.js';
import type { Writer, Writes } from '../workspace.js';

/**
 * - `fix`: steps made every change. A built-in or a warm tool said what it wrote, or a hook staged it.
 * - `save`: it changed while no step that could write it was running.
 * - `unclear`: it changed while a plain process ran, which may or may not have done it.
 */
export type Author = 'fix' | 'save' | 'unclear';

export interface Change {
  author: Author;
  /** The steps that were running, and could write it, when it changed. */
  writers: Set<Writer>;
}

export class ChangeLog {
  /** By path. */
  readonly changes = new Map<string, Change>();
  /** In the order in which they started. */
  readonly writers = new Set<Writer>();
  readonly running = new Set<Writer>();
  readonly #root: string;

  constructor(root: string) {
    this.#root = root;
  }

  start(writer: Writer): void {
    this.writers.add(writer);
    this.running.add(writer);
  }

  /** The running steps that could write this file. */
  writersOf(file: string): Writer[] {
    return [...this.running].filter((writer) => !writer.isKnown || writer.paths.has(file));
  }

  /** Who changed a file while the step `ended` ran? Call it while that still counts as running. */
  judge(
    file: string,
    { before, after }: { before: Version | undefined; after: Version },
    ended: Writer,
    { written, replaced }: Writes,
  ): Author {
    const location = path.join(this.#root, file);
    const [left, found] = [written?.get(location), replaced?.get(location)];
    // A tool that found something else there has fixed a save, or another step's work.
    const foundTheSame = !found || !before || found === before.sha256;
    if (left !== undefined && left === after.sha256 && foundTheSame) return 'fix';
    const suspects = this.writersOf(file).filter((writer) => !written || writer !== ended);
    if (suspects.length === 0) return 'save';
    return suspects.every((writer) => writer.rerun) ? 'unclear' : 'fix';
  }

  /** A file that holds a save does so for good, and one in doubt stays so after a later fix. */
  add(file: string, author: Author, writers: Iterable<Writer> = []): Author {
    const earlier = this.changes.get(file) ?? { author: 'fix', writers: [] };
    const authors = [earlier.author, author];
    const worst = (['save', 'unclear'] as const).find((each) => authors.includes(each)) ?? 'fix';
    this.changes.set(file, { author: worst, writers: new Set([...earlier.writers, ...writers]) });
    return worst;
  }

  /** Record what running the steps again has shown. */
  settle(file: string, author: Author): void {
    const change = this.changes.get(file);
    if (change) change.author = author;
  }

  pathsWith(author: Author): string[] {
    return [...this.changes].flatMap(([file, change]) => (change.author === author ? file : []));
  }

  /** These files with the steps that changed them, the other files those changed, and so on. */
  connectedTo(files: readonly string[]): { files: Set<string>; writers: Writer[] } {
    const [all, writers] = [new Set(files), new Set<Writer>()];
    for (const file of all) {
      for (const writer of this.changes.get(file)?.writers ?? []) {
        if (writers.has(writer)) continue;
        writers.add(writer);
        for (const [other, change] of this.changes) {
          // A step of unknown effect is run again on all of its files, so each must be as it found it.
          const isGiven = !writer.isKnown && writer.paths.has(other) && change.writers.size > 0;
          if (isGiven || change.writers.has(writer)) all.add(other);
        }
      }
    }
    return { files: all, writers: [...this.writers].filter((writer) => writers.has(writer)) };
  }
}
