import path from 'node:path';
import { isCompiled } from '../../../system/executables.js';
import { statOrNothing } from '../../../system/inputs.js';
import { namesIfReadable, readText, realPathOf } from './files.js';

const IMPORT = /^from ([\w.]+) import (\w+)$/m;

// The other lines that pip, uv, Poetry and conda write into a console script.
const INSTALLER_LINE =
  /^(?:#.*|'''exec' .* "\$0" "\$@"|' '''(?: *#.*)?|import (?:re|sys)|if __name__ == .__main__.:|(?:el)?if sys\.argv\[0\]\.endswith\(.*\):|sys\.argv\[0\] = .*|sys\.exit\([\w.]+\(\)\)|)$/;

/** The `.dist-info` folder of one of these distributions, in the environment at `prefix`. */
export function findDistribution(prefix: string, names: readonly string[]): string | undefined {
  const pattern = new RegExp(`^(?:${names.join('|')})-.+\\.(?:dist|egg)-info$`, 'i');
  for (const folder of packageFolders(prefix)) {
    const found = namesIfReadable(folder).find((name) => pattern.test(name));
    if (found) return path.join(folder, found);
  }
  return undefined;
}

/** The environment whose `bin` folder holds this program. */
export function prefixOf(program: string): string {
  return path.dirname(path.dirname(program));
}

/**
 * If `file` is what one of the distributions installs as the command `name`: the top module that
 * it imports, which is empty for a compiled program.
 */
export function moduleOfCommand(
  file: string,
  name: string,
  distributions: readonly string[],
): string | undefined {
  const real = realPathOf(file);
  const metadata = real && findDistribution(prefixOf(real), distributions);
  if (!metadata) return undefined;
  if (isCompiled(real)) {
    const record = readText(path.join(metadata, 'RECORD'));
    const isListed = record.includes(`/${path.basename(real)},`);
    return isListed && path.parse(real).name === name ? '' : undefined;
  }
  const entryPoint = entryPointOf(readText(real));
  if (!entryPoint) return undefined;
  const { module, imported } = entryPoint;
  const entryPoints = readText(path.join(metadata, 'entry_points.txt')).replaceAll(' ', '');
  const isDeclared = entryPoints
    .split('\n')
    .some((entry) => entry.replace(/(:\w+).*/s, '$1') === `${name}=${module}:${imported}`);
  return isDeclared ? module.split('.')[0] : undefined;
}

/** What a console script imports and calls, if it holds nothing but an installer's lines. */
export function entryPointOf(text: string): { module: string; imported: string } | undefined {
  const [line = '', module, imported = ''] = IMPORT.exec(text) ?? [];
  if (!module) return undefined;
  const others = text.replace(line, '').split('\n');
  return others.every((other) => INSTALLER_LINE.test(other.trim()))
    ? { module, imported }
    : undefined;
}

/** Whether Python would find a module of this name in one of `folders`, before the installed one. */
export function isShadowed(module: string, folders: readonly string[]): boolean {
  return folders.some((folder) =>
    ['.py', '.pyc', '/__init__.py'].some((ending) =>
      statOrNothing(path.join(folder, module + ending)),
    ),
  );
}

function packageFolders(prefix: string): string[] {
  const lib = path.join(prefix, 'lib');
  const pythons = namesIfReadable(lib).filter((name) => /^(?:python|pypy)/.test(name));
  // On Windows there is no folder for the version.
  return [...pythons, ''].flatMap((python) =>
    ['site-packages', 'dist-packages'].map((name) => path.join(lib, python, name)),
  );
}
