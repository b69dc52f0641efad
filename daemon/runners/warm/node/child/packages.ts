import { isNamedByConfig, isReloadedPlugin } from './plugins.js';

/**
 * The installed packages that this process has loaded, and which of them can be loaded again.
 * A package never goes alone: one that kept an old copy of it would clash with the new one.
 */
export class Packages {
  /** For each package, those that import it. */
  readonly #importers = new Map<string, Set<string>>();
  /** Those that cannot be replaced, because the tool would go on using its old copy. */
  readonly #held = new Set<string>();
  /** Those that are loaded afresh for each run. */
  readonly #reloaded = new Set<string>();
  /** Those that have printed, written or started something, with what that was. */
  readonly #effects = new Map<string, string>();

  noteImport(name: string, importer: string | undefined): void {
    const importers = this.#importers.get(name) ?? new Set();
    this.#importers.set(name, importer ? importers.add(importer) : importers);
    if (isReloadedPlugin(name)) this.#reloaded.add(name);
  }

  noteImportByTool(name: string): void {
    this.noteImport(name, undefined);
    if (!isNamedByConfig(name)) this.#held.add(name);
  }

  noteEffect(name: string, effect: string): void {
    this.#effects.set(name, `${name} ${effect}`);
  }

  reloadForEachRun(name: string): void {
    this.#reloaded.add(name);
  }

  isReloaded(name: string): boolean {
    return this.#reloaded.has(name) || isReloadedPlugin(name);
  }

  canBeReloaded(name: string): boolean {
    return !this.withImporters([name]).some((other) => this.#held.has(other));
  }

  /** All that are loaded afresh for each run, counting those that import one. */
  allReloaded(): string[] {
    for (const name of this.withImporters([...this.#reloaded])) this.#reloaded.add(name);
    return [...this.#reloaded];
  }

  /** What a package did that calls for loading it again, if that cannot be done. */
  effectThatStays(): string | undefined {
    const stays = (name: string): boolean => this.#reloaded.has(name) && !this.canBeReloaded(name);
    return [...this.#effects].find(([name]) => stays(name))?.[1];
  }

  /** Those whose loading might be noticed from outside the process. */
  allWithEffects(): string[] {
    return this.withImporters([...this.#effects.keys()]);
  }

  withImporters(names: readonly string[]): string[] {
    const all = new Set(names);
    for (const name of all) {
      for (const importer of this.#importers.get(name) ?? []) all.add(importer);
    }
    return [...all];
  }
}
