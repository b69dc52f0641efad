import fs from 'node:fs';
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { hookdFolders } from '../../../store/folders.js';
import type { RunContext } from '../../../system/context.js';
import { isCompiled } from '../../../system/executables.js';
import { isFresh, lstatOrNothing, stampOf, statOrNothing } from '../../../system/inputs.js';
import { isBelow, upwardsFrom } from '../../../system/paths.js';
import { realPathOf } from './files.js';

// Go's linker puts these bytes before the build information that `go version -m` prints.
const GO_BUILD_INFORMATION = Buffer.concat([
  Buffer.from('3077af0c9274080241e1c107e6d618e6', 'hex'),
  Buffer.from('path\t'),
]);

const goPackages = new LRUCache<string, { stamp: string; importPath: string }>({ max: 64 });

/** Whether `file` is a compiled program called `name` that is no part of the project or of a hook repository. */
export function isInstalledBinary(
  context: Pick<RunContext, 'cwd' | 'env'>,
  file: string,
  name: string,
): boolean {
  const real = realPathOf(file);
  // A link can give any program this name. One to `clang-format-19` or to rustup is as it should be.
  const realName = path.basename(real).replace(/(?:[-_]?v?[\d.]+)?(?:\.exe)?$/i, '');
  const isNamed = realName === name || (realName === 'rustup' && /^(?:cargo|rustfmt)$/.test(name));
  return isNamed && isCompiled(real) && !isProjectFile(context, real);
}

/** Whether a real path is inside the work tree that `cwd` is in, or a clone of a hook repository. */
export function isProjectFile(
  { cwd, env }: Pick<RunContext, 'cwd' | 'env'>,
  real: string,
): boolean {
  const root = upwardsFrom(cwd).find((folder) => lstatOrNothing(path.join(folder, '.git'))) ?? cwd;
  const clones = path.join(hookdFolders(env).cache, 'clones');
  return [root, clones].some((folder) => isBelow(realPathOf(folder) || folder, real));
}

/** The import path of the main package of a compiled Go program. Empty for any other file. */
export function goPackageOf(file: string): string {
  const stat = statOrNothing(file);
  if (!stat || !isCompiled(file)) return '';
  const known = goPackages.get(file);
  if (known?.stamp === stampOf(stat)) return known.importPath;
  const importPath = readGoPackage(file);
  if (!isFresh(stat)) goPackages.set(file, { stamp: stampOf(stat), importPath });
  return importPath;
}

function readGoPackage(file: string): string {
  const bytes = fs.readFileSync(file);
  const marker = bytes.indexOf(GO_BUILD_INFORMATION);
  const start = marker + GO_BUILD_INFORMATION.length;
  return marker < 0 ? '' : bytes.toString('latin1', start, bytes.indexOf('\n', start));
}
