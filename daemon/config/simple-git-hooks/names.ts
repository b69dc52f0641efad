import path from 'node:path';
import type { Inputs } from '../../system/inputs.js';
import { nearestPackage } from '../../runners/packages/manifest.js';
import { hasPackageKey } from '../package-key.js';

/** In the order in which they win. */
export const SIMPLE_GIT_HOOKS_FILES: readonly string[] = [
  ...['.', ''].flatMap((dot) => ['cjs', 'js', 'mjs'].map((end) => `${dot}simple-git-hooks.${end}`)),
  '.simple-git-hooks.json',
  'simple-git-hooks.json',
  'package.json',
];

export function holdsSimpleGitHooks(file: string, inputs: Inputs): boolean {
  if (path.basename(file) !== 'package.json') return true;
  const folder = path.dirname(file);
  inputs.watch(file);
  return hasPackageKey(file, 'simple-git-hooks') || namedByScript(folder) !== undefined;
}

/** The config that a package script names, as in `"prepare": "simple-git-hooks ./hooks.json"`. */
export function namedByScript(folder: string): string | undefined {
  const found = nearestPackage(folder);
  if (found?.folder !== folder) return undefined;
  const call = /\bsimple-git-hooks[ \t]+["']?([^\s"';&|<>]+\.(?:json|[cm]?[jt]s))\b/;
  const name = call.exec(Object.values(found.scripts).join('\n'))?.[1];
  return name && path.resolve(folder, name);
}
