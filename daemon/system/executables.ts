import fs from 'node:fs';
import path from 'node:path';
import type { Environment, RunContext } from './context.js';
import { statOrNothing } from './inputs.js';

const DEFAULT_PATH = '/usr/bin:/bin';

/** The absolute path a command name stands for in the context's directory and `PATH`. */
export function findExecutable(
  context: Pick<RunContext, 'cwd' | 'env'>,
  name: string,
): string | undefined {
  const folders = name.includes('/')
    ? ['']
    : (context.env.PATH ?? DEFAULT_PATH).split(path.delimiter);
  for (const folder of folders) {
    const candidate = path.resolve(context.cwd, folder, name);
    if (isExecutable(candidate)) return candidate;
  }
  return undefined;
}

export function isExecutable(file: string): boolean {
  if (!statOrNothing(file)?.isFile()) return false;
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** A value for `PATH` in which `folders` come first. */
export function prependPath(env: Environment, ...folders: string[]): string {
  return [...folders, env.PATH ?? DEFAULT_PATH].join(path.delimiter);
}
