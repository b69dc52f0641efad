import { pathToFileURL } from 'node:url';
import { packageOf } from './callers.js';
import { CommonJs } from './common-js.js';
import type { Packages } from './packages.js';
import { isNamedByConfig } from './plugins.js';

/** Loads fresh copies of the plugins and shared configs that the last run used up. */
export class LoadAhead {
  readonly #packages: Packages;
  /** The modules through which one package or config has reached another package. */
  readonly #entries = new Set<string>();
  /** Those of them that were loaded since the last time, in order. */
  readonly #loaded = new Map<string, 'import' | 'require'>();

  constructor(packages: Packages) {
    this.#packages = packages;
  }

  noteEntry(file: string): void {
    if (isNamedByConfig(packageOf(file) ?? '') && /\.[cm]?js$/.test(file)) this.#entries.add(file);
  }

  noteLoad(file: string, how: 'import' | 'require'): void {
    if (this.#entries.has(file) && !this.#loaded.has(file)) this.#loaded.set(file, how);
  }

  /** Returns the packages that failed or did more than load. The next run has to load those itself. */
  async load(): Promise<string[]> {
    const withEffects = this.#packages.allWithEffects();
    const failed: string[] = [];
    for (const [file, how] of [...this.#loaded]) {
      const name = packageOf(file) ?? '';
      if (!this.#packages.isReloaded(name) || withEffects.includes(name)) continue;
      try {
        if (how === 'import') await import(pathToFileURL(file).href);
        else CommonJs._load(file, null, false);
      } catch {
        failed.push(name);
      }
    }
    const noticed = this.#packages.allWithEffects().filter((name) => !withEffects.includes(name));
    return [...failed, ...noticed];
  }
}
