import type { Stats } from 'node:fs';
import { haveSameStamp, isFresh } from '../system/inputs.js';
import { locate, lstat } from './disk/names.js';
import { sameVersion, versionInTree, type Version } from './disk/version.js';

interface Seen {
  stat: Stats | undefined;
  /** It had been written so lately that another write might leave the same times. */
  wasFresh: boolean;
  version: Version;
}

/** Notices, without starting git, when the bytes or the mode of some files change. */
export class WatchedFiles {
  readonly #root: string;
  readonly #seen = new Map<string, Seen>();

  constructor(root: string) {
    this.#root = root;
  }

  get paths(): string[] {
    return [...this.#seen.keys()];
  }

  /** Start watching those that are not watched yet. */
  add(paths: Iterable<string>): void {
    for (const path of paths) if (!this.#seen.has(path)) this.accept(path);
  }

  /** Take the file as it is now for unchanged. */
  accept(path: string): Version {
    const stat = lstat(locate(this.#root, { path }));
    const wasFresh = stat !== undefined && isFresh(stat);
    const version = versionInTree(this.#root, { path });
    this.#seen.set(path, { stat, wasFresh, version });
    return version;
  }

  /** The version that was last accepted. */
  versionOf(path: string): Version | undefined {
    return this.#seen.get(path)?.version;
  }

  /** Those of the watched `paths` that have changed. Each change is reported once. */
  takeChanges(paths: Iterable<string> = this.paths): string[] {
    return [...paths].filter((path) => {
      const seen = this.#seen.get(path);
      if (!seen) return false;
      const stat = lstat(locate(this.#root, { path }));
      if (!seen.wasFresh && haveSameStamp(stat, seen.stat)) return false;
      return !sameVersion(this.accept(path), seen.version);
    });
  }
}
