import path from 'node:path';
import { readText, realPathOf } from './files.js';

interface Manifest {
  name?: string;
  version?: string;
  bin?: string | Record<string, string>;
}

// pnpm, and every package manager on Windows, writes a small script where npm makes a link.
const SHELL_LAUNCHER =
  /^#!\/bin\/sh\nbasedir=[^]*^ *exec (?:node +)?"\$basedir\/([^"$]+)" +"\$@"$/m;
const BATCH_LAUNCHER = /"%~?dp0%?\\([^"%]+)" +%\*/;

/** The version of the installed package, one of `packages`, whose command `name` this file is. */
export function npmVersionOf(
  file: string,
  name: string,
  packages: readonly string[],
): string | undefined {
  const script = realPathOf(launchedBy(file) ?? file);
  const folder = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/s.exec(script)?.[0];
  if (!folder) return undefined;
  const manifest = readManifest(folder);
  const declared = commandOf(manifest, name);
  const isItsCommand = declared !== undefined && realPathOf(path.join(folder, declared)) === script;
  return isItsCommand && packages.includes(manifest.name ?? '') ? manifest.version : undefined;
}

/** Whether the package in `folder` has a command of this name, which npx would run before any other. */
export function declaresCommand(folder: string, name: string): boolean {
  return commandOf(readManifest(folder), name) !== undefined;
}

/** The script that a package manager's launcher runs, if `file` is such a launcher. */
export function launchedBy(file: string): string | undefined {
  const pattern = /\.cmd$/i.test(file) ? BATCH_LAUNCHER : SHELL_LAUNCHER;
  const target = pattern.exec(readText(file))?.[1];
  return target && path.join(realPathOf(path.dirname(file)), target);
}

function commandOf({ name: packageName, bin }: Manifest, name: string): string | undefined {
  const isNamedAlike = path.posix.basename(String(packageName)) === name;
  const script = typeof bin === 'string' ? isNamedAlike && bin : bin?.[name];
  return typeof script === 'string' ? script : undefined;
}

function readManifest(folder: string): Manifest {
  try {
    return (JSON.parse(readText(path.join(folder, 'package.json'))) as Manifest | null) ?? {};
  } catch {
    return {};
  }
}
