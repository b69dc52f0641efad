import path from 'node:path';
import { packageOf } from './callers.js';
import { CommonJs } from './common-js.js';
import type { Witness } from './witness.js';

const ENDINGS = ['', '.js', '.json', '.node', '/package.json', '/index.js', '/index.json'];

/**
 * Record all that decided where an import led, or that it led nowhere. Node looks for modules in
 * native code and remembers the answers, so the places it would try are worked out here.
 */
export function noteResolution(
  witness: Witness,
  specifier: string,
  parent: string,
  file: string | undefined,
): void {
  if (specifier.includes('\0')) return;
  const folder = path.dirname(parent);
  if (!/^[./#]/.test(specifier)) notePackage(witness, specifier, folder);
  else if (!packageOf(file) || !packageOf(parent)) {
    notePath(witness, path.resolve(folder, specifier));
  }
  if (file === undefined) return;
  witness.watch(file);
  if (packageOf(file)) return;
  witness.configs.add(file);
  noteScope(witness, path.dirname(file));
}

function notePackage(witness: Witness, specifier: string, folder: string): void {
  const name = packageOf(`/node_modules/${specifier}`) ?? specifier;
  for (const modules of [...CommonJs._nodeModulePaths(folder), ...CommonJs.globalPaths]) {
    if (witness.probe(modules) === 'absent') continue;
    // Reached through any link, so pointing the link at another version shows.
    if (witness.watch(`${modules}/${name}/package.json`)) return;
    witness.probe(`${modules}/${name}`);
  }
}

function notePath(witness: Witness, base: string): void {
  for (const ending of ENDINGS) {
    if (witness.probe(base + ending) !== 'file') continue;
    witness.follow(base + ending);
    if (ending !== '/package.json') return;
    witness.watch(base + ending);
  }
}

// The nearest package.json says whether a file is an ES module.
function noteScope(witness: Witness, folder: string): void {
  const parent = path.dirname(folder);
  if (!witness.watch(path.join(folder, 'package.json')) && parent !== folder) {
    noteScope(witness, parent);
  }
}
