import { packageOf, wholeStack } from './callers.js';
import type { DependencyTracker } from './dependency-tracker.js';
import { Observations, type Look } from './observations.js';

// These read or call on behalf of another package, and keep nothing of it themselves.
const GO_BETWEENS =
  /^(?:typescript|@typescript\/typescript6|graceful-fs|fs-extra|lodash|@typescript-eslint\/utils|@eslint\/compat)$/;

/**
 * Any package on the stack when a file is read may remember what it held. This records such reads
 * by package, so that a change to the file costs loading those packages again and no more.
 */
export class RememberedReads {
  /** True while code is running that is loaded afresh for each run, and hands on nothing it read. */
  areForgotten = false;
  /** True between runs, when even a package that is loaded for one run may outlast a change. */
  isLoadingAhead = false;
  readonly #tracker: DependencyTracker;
  readonly #byPackage = new Map<string, Observations>();
  #lastOutdated: string[] = [];

  constructor(tracker: DependencyTracker) {
    this.#tracker = tracker;
  }

  note(look: Look, path: string): void {
    const tracker = this.#tracker;
    if (this.areForgotten || (look === 'watch' && tracker.isWatched(path))) return;
    // Configs look for installed packages by the thousand, and reading the stack each time would take
    // a third of a run. Packages seldom come or go, so any such change may as well end the process.
    if (look === 'probe' && path.includes('/node_modules/')) return void tracker.probe(path);
    const stack = wholeStack();
    // What the module loaders look at is recorded as imports are resolved.
    if (stack[0]?.startsWith('node:internal/modules/')) return;
    const files = stack.filter((file) => file.startsWith('/'));
    if (this.#outlivesPackages(files)) return void tracker[look](path);
    for (const name of this.#replaceableAmong(files)) {
      if (tracker.packages.isReloaded(name) && !this.isLoadingAhead) continue;
      const observations = this.#byPackage.get(name) ?? new Observations();
      this.#byPackage.set(name, observations);
      tracker.untracked(() => observations[look](path));
    }
  }

  /** Native code, or Node on its own, is about to read files, and which ones cannot be seen. */
  noteUnseen(): void {
    const { packages } = this.#tracker;
    for (const name of this.noteNativeCache()) {
      // Between runs, what it reads could change before the run without anyone knowing.
      if (this.isLoadingAhead) packages.noteEffect(name, 'resolves imports as it loads');
    }
  }

  /** The packages on the stack hold something that caches unseen. Returns their names. */
  noteNativeCache(): string[] {
    const files = wholeStack().filter((file) => file.startsWith('/'));
    const reader = packageOf(files[0]);
    if (reader && !this.#tracker.isOwn(files[0]) && !this.#tracker.packages.canBeReloaded(reader)) {
      this.#tracker.blame(files[0], 'reads files in a way that cannot be watched');
    }
    const names = this.#replaceableAmong(files);
    for (const name of names) this.#tracker.packages.reloadForEachRun(name);
    return names;
  }

  /** The packages that have read something that has changed since. Ask once before each run. */
  outdated(): string[] {
    const tracker = this.#tracker;
    const outdated = [...this.#byPackage]
      .filter(([, observations]) => !tracker.untracked(() => observations.unchanged()))
      .map(([name]) => name);
    // One that reads what every commit changes is better loaded between the runs than in them.
    for (const name of outdated) {
      if (this.#lastOutdated.includes(name)) tracker.packages.reloadForEachRun(name);
    }
    return (this.#lastOutdated = outdated);
  }

  forget(names: readonly string[]): void {
    for (const name of names) this.#byPackage.delete(name);
  }

  /** Whether the reader might leave what it read where only the end of the process removes it. */
  #outlivesPackages(files: string[]): boolean {
    const tracker = this.#tracker;
    const reader = files.find((file) => !GO_BETWEENS.test(packageOf(file) ?? ''));
    if (reader === undefined) return true;
    if (tracker.isOwn(reader)) return false;
    const name = packageOf(reader);
    if (name !== undefined && !tracker.packages.canBeReloaded(name)) return true;
    // A config may change the objects that a package exports, according to what it has read.
    const isInRule = files.some((file) => tracker.tool.callsRules?.test(file));
    return name === undefined && !isInRule;
  }

  #replaceableAmong(files: string[]): string[] {
    const tracker = this.#tracker;
    const names = new Set(files.map(packageOf).filter((name) => name !== undefined));
    return [...names].filter(
      (name) =>
        !GO_BETWEENS.test(name) &&
        !tracker.tool.own.test(name) &&
        tracker.packages.canBeReloaded(name),
    );
  }
}
