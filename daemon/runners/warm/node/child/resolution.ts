import path from 'node:path';
import { packageOf } from './callers.js';
import { CommonJs } from './common-js.js';
import type { DependencyTracker } from './dependency-tracker.js';

const ENDINGS = ['', '.js', '.json', '.node', '/package.json', '/index.js', '/index.json'];

/**
 * Record all that decided where an import led, or that it led nowhere. Node looks for modules in
 * native code and remembers the answers, so the places it would try are worked out here.
 */
export function noteResolution(
  tracker: DependencyTracker,
  specifier: string,
  parent: string,
  file: string | undefined,
): void {
  if (specifier.includes('\0')) return;
  const folder = path.dirname(parent);
  if (!/^[./#]/.test(specifier)) notePackage(tracker, specifier, folder);
  else if (!packageOf(file) || !packageOf(parent)) {
    notePath(tracker, path.resolve(folder, specifier));
  }
  if (file === undefined) return;
  // A rule may ask where an import of a source file leads. That file's content does not matter.
  if (packageOf(file)) tracker.watch(file);
  else tracker.probe(file);
}

export function noteLoad(tracker: DependencyTracker, file: string): void {
  tracker.watch(file);
  if (packageOf(file)) return;
  tracker.configs.add(file);
  noteScope(tracker, path.dirname(file));
}

function notePackage(tracker: DependencyTracker, specifier: string, folder: string): void {
  const name = packageOf(`/node_modules/${specifier}`) ?? specifier;
  for (const modules of [...CommonJs._nodeModulePaths(folder), ...CommonJs.globalPaths]) {
    if (tracker.probe(modules) === 'absent') continue;
    // Reached through any link, so pointing the link at another version shows.
    if (tracker.watch(`${modules}/${name}/package.json`)) return;
    tracker.probe(`${modules}/${name}`);
  }
}

function notePath(tracker: DependencyTracker, base: string): void {
  for (const ending of ENDINGS) {
    if (tracker.probe(base + ending) !== 'file') continue;
    tracker.follow(base + ending);
    if (ending !== '/package.json') return;
    tracker.watch(base + ending);
  }
}

// The nearest package.json says whether a file is an ES module.
function noteScope(tracker: DependencyTracker, folder: string): void {
  const parent = path.dirname(folder);
  if (!tracker.watch(path.join(folder, 'package.json')) && parent !== folder) {
    noteScope(tracker, parent);
  }
}
