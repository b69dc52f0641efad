import fs from 'node:fs';
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import type { Environment, RunContext } from './context.js';
import { haveSameStamp, isFresh, statOrNothing } from './inputs.js';
import { reading } from './reading.js';

const DEFAULT_PATH = '/usr/bin:/bin';

const sniffed = new LRUCache<string, { stat: fs.Stats; compiled: boolean }>({ max: 256 });

/** The absolute path a command name stands for in the context's directory and `PATH`. */
export function findExecutable(
  context: Pick<RunContext, 'cwd' | 'env'>,
  name: string,
): string | undefined {
  return executableCandidates(context, name, process.platform).find(isExecutable);
}

/** Where to look for a command, in order. Windows adds extensions, and spells `PATH` as it likes. */
export function executableCandidates(
  { cwd, env }: Pick<RunContext, 'cwd' | 'env'>,
  name: string,
  platform: NodeJS.Platform,
): string[] {
  if (platform !== 'win32') {
    const folders = name.includes('/') ? [''] : (env.PATH ?? DEFAULT_PATH).split(':');
    return folders.map((folder) =>
      folder.startsWith('/') && !folder.endsWith('/')
        ? `${folder}/${name}`
        : path.posix.resolve(cwd, folder, name),
    );
  }
  const variable = (wanted: string): string[] =>
    (env[wanted] ?? Object.entries(env).find(([key]) => key.toUpperCase() === wanted)?.[1])
      ?.split(';')
      .filter(Boolean) ?? [];
  const known =
    variable('PATHEXT').length > 0 ? variable('PATHEXT') : ['.COM', '.EXE', '.BAT', '.CMD'];
  const hasExtension = known.some((extension) =>
    name.toUpperCase().endsWith(extension.toUpperCase()),
  );
  const names = hasExtension ? [name] : [...known.map((extension) => name + extension), name];
  const folders = /[\\/]/.test(name) ? [''] : variable('PATH');
  return folders.flatMap((folder) => names.map((file) => path.win32.resolve(cwd, folder, file)));
}

export function isExecutable(file: string): boolean {
  return statOrNothing(file)?.isFile() === true && mayExecute(file);
}

/** Whether a regular file starts as no script does. False if it cannot be read. */
export function isCompiled(file: string): boolean {
  const stat = statOrNothing(file);
  if (!stat?.isFile()) return false;
  const known = sniffed.get(file);
  if (known && haveSameStamp(known.stat, stat)) return known.compiled;
  try {
    const head = reading(file, (read) => read(0, 64));
    const compiled = head.includes(0) && head.toString('latin1', 0, 2) !== '#!';
    if (!isFresh(stat)) sniffed.set(file, { stat, compiled });
    return compiled;
  } catch {
    return false;
  }
}

/** Whether this user has leave to, whatever kind of file it is. */
export function mayExecute(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** A value for `PATH` in which `folders` come first. */
export function prependPath(env: Environment, ...folders: string[]): string {
  return [...folders, env.PATH ?? env.Path ?? DEFAULT_PATH].join(path.delimiter);
}

/** The system's own Perl comes first: a version manager's stand-in takes far longer to start. */
export function findPerl(context: Pick<RunContext, 'cwd' | 'env'>): string | undefined {
  return findExecutable(context, '/usr/bin/perl') ?? findExecutable(context, 'perl');
}
