import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { packageOf } from './callers.js';
import { CommonJs, hookRequire, type Unload } from './common-js.js';
import { hookImports } from './es-modules.js';
import { isNamedByConfig } from './plugins.js';
import { noteResolution } from './resolution.js';
import type { DependencyTracker } from './dependency-tracker.js';

const RUN_QUERY = 'hookd-run';

/**
 * Decides what stays loaded. The tool's script, the project's own modules and plugins that are not
 * known to be stateless are evaluated again for each run; other packages once.
 */
export class Modules {
  onReload: (file: string) => void = () => {};
  readonly #tracker: DependencyTracker;
  readonly #root: string;
  readonly #isEsm: boolean;
  readonly #importsAreSeen: boolean;
  /** For each installed package, those that import it. */
  readonly #importers = new Map<string, Set<string>>();
  /** Packages that the tool holds on to, so that loading them afresh would do nothing. */
  readonly #heldByTool = new Set<string>();
  readonly #unload: Unload;
  #runs = 0;

  constructor(tracker: DependencyTracker) {
    const { script, tool } = tracker;
    const folder = `/node_modules/${tool.package}/`;
    this.#tracker = tracker;
    this.#root = script.slice(0, script.lastIndexOf(folder) + folder.length);
    const { type } = JSON.parse(fs.readFileSync(`${this.#root}package.json`, 'utf8')) as {
      type?: string;
    };
    this.#isEsm = script.endsWith('.mjs') || (type === 'module' && script.endsWith('.js'));
    this.#unload = hookRequire((specifier, parent, file) => this.#note(specifier, parent, file));
    this.#importsAreSeen = hookImports({
      resolved: (specifier, parentUrl, url) => this.#noteImport(specifier, parentUrl, url),
      rename: (url) => this.#renamed(url),
    });
  }

  /** Have the tool empty its own caches. */
  async reset(): Promise<void> {
    const { reset } = this.#tracker.tool;
    if (!reset || this.#runs === 0) return;
    const esm = `${this.#root}index.mjs`;
    const main = this.#tracker.watch(esm) ? esm : `${this.#root}index.js`;
    const api = (await import(pathToFileURL(main).href)) as {
      default: Record<string, () => unknown>;
    };
    await api.default[reset]?.();
  }

  runScript(): void {
    const { script } = this.#tracker;
    if (!this.#importsAreSeen) this.#tracker.abandon(`Node ${process.versions.node} is too old`);
    this.#runs++;
    if (this.#isEsm) void import(pathToFileURL(script).href);
    else CommonJs._load(script, null, true);
  }

  forgetReloaded(): void {
    const tracker = this.#tracker;
    // A package that kept an old copy of a plugin would clash with the new one.
    const names = [...this.#importers.keys()];
    const reloaded = names.filter((name) => tracker.isReloaded(`/node_modules/${name}/`));
    for (const name of this.#withImporters(reloaded)) tracker.dependents.add(name);
    for (const [name, reason] of tracker.withSideEffects) {
      if (this.#withImporters([name]).some((held) => this.#heldByTool.has(held))) {
        tracker.markNotReusable(reason);
      }
    }
    this.#unload((file) => tracker.isReloaded(file));
  }

  #withImporters(names: string[]): string[] {
    const all = new Set(names);
    for (const name of all) {
      for (const importer of this.#importers.get(name) ?? []) all.add(importer);
    }
    return [...all];
  }

  #noteImport(specifier: string, parentUrl: string | undefined, url: string | undefined): void {
    const asPath = (text?: string): string | undefined =>
      text?.startsWith('file:') ? fileURLToPath(text) : text;
    const parent = parentUrl?.startsWith('file:') ? fileURLToPath(parentUrl) : path.resolve('_');
    this.#note(asPath(specifier) ?? specifier, parent, asPath(url));
  }

  #note(specifier: string, parent: string, file: string | undefined): void {
    if (file !== undefined && !path.isAbsolute(file)) return;
    noteResolution(this.#tracker, specifier, parent, file);
    const [imported, importer] = [packageOf(file), packageOf(parent)];
    if (!imported || !importer || imported === importer) return;
    if (!this.#tracker.isOwn(parent)) {
      this.#importers.set(imported, (this.#importers.get(imported) ?? new Set()).add(importer));
    } else if (!isNamedByConfig(imported)) this.#heldByTool.add(imported);
  }

  // An ES module cannot be unloaded, but under another URL it is another module.
  #renamed(url: string): string {
    if (this.#runs <= 1 || !url.startsWith('file:') || url.includes(RUN_QUERY)) return url;
    const file = fileURLToPath(url);
    if (!this.#tracker.isReloaded(file)) return url;
    this.onReload(file);
    const renamed = new URL(url);
    renamed.searchParams.set(RUN_QUERY, String(this.#runs));
    return renamed.href;
  }
}
