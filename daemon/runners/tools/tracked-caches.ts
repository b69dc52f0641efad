import fs from 'node:fs';
import path from 'node:path';
import type { RunContext } from '../../system/context.js';
import { statOrNothing } from '../../system/inputs.js';
import { readText } from './identity/files.js';

// Version 4 of the index leaves out the start that a name shares with the one before it, as
// `a.tsbuildinfo` does with `a.ts`. So only this many of the last characters are looked for.
const LAST_CHARACTERS = 8;

/**
 * False only if no name in the repository's index ends in `ending`. Steps are planned without
 * waiting for a process, so this searches the index itself, where each name is followed by NUL.
 */
export function mayTrackFileEndingIn(
  { cwd, env }: Pick<RunContext, 'cwd' | 'env'>,
  ending: string,
): boolean {
  const gitDir = env.GIT_DIR ? path.resolve(cwd, env.GIT_DIR) : gitDirAbove(cwd);
  if (!gitDir) return false;
  const wanted = `${ending.slice(-LAST_CHARACTERS)}\0`;
  try {
    // These are the index, its shared part if it is split, and those of a commit in progress.
    return fs
      .readdirSync(gitDir)
      .filter((name) => /^(?:shared|next-)?index/.test(name))
      .some((name) => fs.readFileSync(path.join(gitDir, name)).includes(wanted));
  } catch {
    return true;
  }
}

function gitDirAbove(folder: string): string | undefined {
  const entry = path.join(folder, '.git');
  const stat = statOrNothing(entry);
  if (!stat) return path.dirname(folder) === folder ? undefined : gitDirAbove(path.dirname(folder));
  // In a linked worktree or a submodule, it is a file that names the folder.
  const named = stat.isFile() ? /^gitdir: (.*)/.exec(readText(entry))?.[1] : undefined;
  return path.resolve(folder, named ?? '.git');
}
