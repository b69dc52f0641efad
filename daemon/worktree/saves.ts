import type { RepoContext } from '../git/repository.js';
import { readStatus } from '../git/status.js';
import { locate, lstat } from './names.js';
import { sameVersion, versionInTree, type Version } from './version.js';

/** git is given this many paths at most; beyond that a whole scan is no slower. */
const PATHSPECS = 200;

/**
 * The `paths` that somebody wrote after `since`, and that no longer hold what is `expected` or,
 * where that is unknown, what is staged. As a rule there are none, and no process is started.
 */
export async function findSaves(
  context: RepoContext,
  paths: readonly string[],
  since: number,
  expected: (path: string) => Version | undefined,
): Promise<string[]> {
  const { root } = context.repo;
  const saves: string[] = [];
  const unknown = new Set<string>();
  for (const path of paths) {
    if ((lstat(locate(root, { path }))?.ctimeMs ?? 0) < since) continue;
    const version = expected(path);
    if (version && !sameVersion(version, versionInTree(root, { path }))) saves.push(path);
    if (!version && !path.startsWith('../')) unknown.add(path);
  }
  if (unknown.size === 0) return saves;
  const status = await readStatus(context, unknown.size > PATHSPECS ? [] : [...unknown]);
  const dirty = status.filter(({ path, unstaged }) => unknown.has(path) && unstaged !== '.');
  return [...saves, ...dirty.map(({ path }) => path)];
}
