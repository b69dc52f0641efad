import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { packageFolderOf, packageOf } from './callers.js';
import { CommonJs, hookRequire, type Unload } from './common-js.js';
import type { DependencyTracker } from './dependency-tracker.js';
import { hookImports } from './es-modules.js';
import { LoadAhead } from './load-ahead.js';
import type { RememberedReads } from './remembered-reads.js';
import { renameRequiredEsModules } from './required-es-modules.js';
import { noteLoad, noteResolution } from './resolution.js';

const COPY_QUERY = 'hookd-run';

// It loads a TypeScript config and what that imports, anew each time that it is asked to.
const CONFIG_LOADER = 'jiti';

/**
 * Decides what stays loaded. The tool's script, the project's own modules and plugins that are not
 * known to be stateless are evaluated again for each run; other packages when what they read changes.
 */
export class Modules {
  onReload: (file: string) => void = () => {};
  /** Called with the names of packages that have just been unloaded. */
  onUnload: (names: readonly string[]) => void = () => {};
  readonly #tracker: DependencyTracker;
  readonly #reads: RememberedReads;
  readonly #root: string;
  readonly #isEsm: boolean;
  readonly #importsAreSeen: boolean;
  readonly #unloadFiles: Unload;
  readonly #ahead: LoadAhead;
  /** How often each package has been unloaded. */
  readonly #unloads = new Map<string, number>();
  #finishedRuns = 0;

  constructor(tracker: DependencyTracker, reads: RememberedReads) {
    const { script } = tracker;
    this.#tracker = tracker;
    this.#reads = reads;
    this.#ahead = new LoadAhead(tracker.packages);
    this.#root = `${packageFolderOf(script)}/`;
    const { type } = JSON.parse(fs.readFileSync(`${this.#root}package.json`, 'utf8')) as {
      type?: string;
    };
    this.#isEsm = script.endsWith('.mjs') || (type === 'module' && script.endsWith('.js'));
    this.#unloadFiles = hookRequire({
      resolved: (specifier, parent, file) => this.#note(specifier, parent, file),
      loading: (file) => this.#noteLoad(file, 'require'),
    });
    this.#importsAreSeen = hookImports({
      resolved: (specifier, parentUrl, url) => this.#noteImport(specifier, parentUrl, url),
      rename: (url) => this.#renamed(url),
    });
    renameRequiredEsModules((file) => this.#copyOf(file));
  }

  /** Unload the packages that remember a file as it no longer is. False if that cannot be done. */
  dropOutdated(): boolean {
    const { packages } = this.#tracker;
    const outdated = this.#reads.outdated();
    if (!outdated.every((name) => packages.canBeReloaded(name))) return false;
    if (outdated.length > 0) this.unload(outdated);
    return true;
  }

  /** Have the tool empty its own caches. */
  async reset(env: NodeJS.ProcessEnv): Promise<void> {
    if (this.#finishedRuns > 0) await this.#tracker.tool.reset?.(this.#root, env);
  }

  runScript(): void {
    const { script } = this.#tracker;
    if (!this.#importsAreSeen) {
      this.#tracker.abandon(`Node ${process.versions.node} is too old: use 18.19 or later`);
    }
    if (this.#isEsm) void import(pathToFileURL(script).href);
    else CommonJs._load(script, null, true);
  }

  forgetReloaded(): void {
    const tracker = this.#tracker;
    this.#finishedRuns++;
    const reloaded = tracker.packages.allReloaded();
    const reason = tracker.packages.effectThatStays();
    if (reason) tracker.markNotReusable(`${reason}; avoid that to keep the tool warm`);
    this.unload(reloaded, (file) => tracker.isReloaded(file));
  }

  /** Load the next run's copies of plugins now, while nobody is waiting. */
  async loadAhead(): Promise<void> {
    this.#reads.isLoadingAhead = true;
    const failed = await this.#ahead.load();
    this.#reads.isLoadingAhead = false;
    if (failed.length > 0) this.unload(failed);
  }

  /** Unload packages with those that import them, and any other module that `isAlso` picks. */
  unload(names: readonly string[], isAlso: (file: string) => boolean = () => false): void {
    const all = this.#tracker.packages.withImporters(names);
    for (const name of all) this.#unloads.set(name, (this.#unloads.get(name) ?? 0) + 1);
    this.#reads.forget(all);
    this.#unloadFiles((file) => all.includes(packageOf(file) ?? '') || isAlso(file));
    this.onUnload(all);
  }

  #noteImport(specifier: string, parentUrl: string | undefined, url: string | undefined): void {
    const asPath = (text?: string): string | undefined =>
      text?.startsWith('file:') ? fileURLToPath(text) : text;
    const parent = parentUrl?.startsWith('file:') ? fileURLToPath(parentUrl) : path.resolve('_');
    const file = asPath(url);
    this.#note(asPath(specifier) ?? specifier, parent, file);
    if (file && path.isAbsolute(file)) this.#noteLoad(file, 'import');
  }

  #note(specifier: string, parent: string, file: string | undefined): void {
    const tracker = this.#tracker;
    if (file !== undefined && !path.isAbsolute(file)) return;
    noteResolution(tracker, specifier, parent, file);
    const [imported, importer] = [packageOf(file), packageOf(parent)];
    if (!file || !imported || imported === importer) return;
    this.#ahead.noteEntry(file);
    if (tracker.isOwn(parent)) tracker.packages.noteImportByTool(imported);
    else tracker.packages.noteImport(imported, importer === CONFIG_LOADER ? undefined : importer);
  }

  #noteLoad(file: string, how: 'import' | 'require'): void {
    noteLoad(this.#tracker, file);
    this.#ahead.noteLoad(file, how);
  }

  // An ES module cannot be unloaded, but under another URL it is another module.
  #renamed(url: string): string {
    if (!url.startsWith('file:')) return url;
    const file = fileURLToPath(url);
    const copy = this.#copyOf(file);
    if (copy === undefined) return url;
    this.onReload(file);
    const renamed = new URL(url);
    renamed.searchParams.set(COPY_QUERY, copy);
    return renamed.href;
  }

  /** What tells the copy of a module that is now in use from earlier ones, if there were any. */
  #copyOf(file: string): string | undefined {
    const name = packageOf(file);
    const isForOneRun = name === undefined || this.#tracker.isReloadedAlone(file);
    const count = isForOneRun ? this.#finishedRuns : this.#unloads.get(name);
    return count ? String(count) : undefined;
  }
}
