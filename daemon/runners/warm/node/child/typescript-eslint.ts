// typescript-eslint's parser keeps programs, configs and counts of parses in module variables, as it
// expects the process to end with the run. Plugins that stay loaded hold on to its exports, so those
// are replaced by functions that call a copy of the parser which is loaded afresh for each run.

import { packageOf, wholeStack } from './callers.js';
import { aroundCompile, CommonJs } from './common-js.js';
import type { DependencyTracker } from './dependency-tracker.js';
import type { RememberedReads } from './remembered-reads.js';

type Exports = Record<string, unknown>;
type Callable = (...args: unknown[]) => unknown;

const ENTRY = /\/node_modules\/@typescript-eslint\/typescript-estree\/dist\/index\.js$/;
const NATIVE_BACKEND = /\/node_modules\/@typescript-eslint\/typescript-estree\/dist\/native\//;

/** Returns the function to call after each run, once the parser's modules have been unloaded. */
export function renewTypeScriptEslint(
  tracker: DependencyTracker,
  reads: RememberedReads,
): () => void {
  /** This run's copy of each installed version, by the path of its entry. */
  const copies = new Map<string, Exports>();
  const services: Exports[] = [];

  const call = (file: string, name: string, args: unknown[]): unknown => {
    if (name === 'addCandidateTSConfigRootDir') reloadCallers(tracker);
    const { areForgotten } = reads;
    reads.areForgotten = true;
    try {
      if (!copies.has(file)) CommonJs._load(file, null, false);
      const result = (copies.get(file)?.[name] as Callable)(...args) as { services?: Exports };
      if (name === 'parseAndGenerateServices' && result.services) services.push(result.services);
      return result;
    } finally {
      reads.areForgotten = areForgotten;
    }
  };

  aroundCompile(({ module, source, file }, compile) => {
    if (NATIVE_BACKEND.test(file)) {
      tracker.blame(file, 'uses its experimental native backend');
    }
    const result = compile(module, source, file);
    if (!ENTRY.test(file)) return result;
    copies.set(file, module.exports as Exports);
    module.exports = forwarding(module.exports as Exports, (name, args) => call(file, name, args));
    return result;
  });

  return () => {
    copies.clear();
    // An ES module is never freed, and through a rule's context it would keep a whole type checker.
    for (const used of services.splice(0)) {
      for (const name of Object.keys(used)) Reflect.deleteProperty(used, name);
    }
  };
}

function forwarding(exports: Exports, call: (name: string, args: unknown[]) => unknown): Exports {
  const members = Object.entries(exports).map(([name, value]) => {
    const isFunction = typeof value === 'function' && /^[a-z]/.test(name);
    return [name, isFunction ? (...args: unknown[]) => call(name, args) : value];
  });
  return Object.defineProperty(Object.fromEntries(members), '__esModule', { value: true });
}

// Reading `tseslint.configs.x` tells the parser which folder the config is in. A shared config that
// does that as it loads has to do it in every run.
function reloadCallers(tracker: DependencyTracker): void {
  const stack = wholeStack().filter((file) => file.startsWith('/'));
  const config = stack.findIndex((file) => packageOf(file) === undefined);
  for (const file of stack.slice(0, Math.max(config, 0))) {
    const name = packageOf(file) ?? '';
    const isPartOfParser = /^@?typescript-eslint(?:\/|$)/.test(name);
    if (!isPartOfParser && tracker.packages.canBeReloaded(name) && !tracker.isOwn(file)) {
      tracker.packages.reloadForEachRun(name);
    }
  }
}
