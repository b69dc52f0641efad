import type { RepoContext } from '../../git/repository.js';
import { readStatus } from '../../git/status.js';
import { locate, lstat } from '../disk/names.js';
import { sameVersion, versionInTree, type Version } from '../disk/version.js';

/** git is given this many paths at most; beyond that a whole scan is no slower. */
const PATHSPECS = 200;

/**
 * The `paths` that somebody wrote after `since`, and that hold neither what is `expected` nor
 * what is staged. As a rule there are none, and no process is started.
 */
export async function findSaves(
  context: RepoContext,
  paths: readonly string[],
  since: number,
  expected: (path: string) => Version | undefined,
): Promise<string[]> {
  const { root } = context.repo;
  const suspects = new Set(
    paths.filter((path) => {
      if ((lstat(locate(root, { path }))?.ctimeMs ?? 0) < since) return false;
      const version = expected(path);
      return !version || !sameVersion(version, versionInTree(root, { path }));
    }),
  );
  if (suspects.size === 0) return [];
  const status = await readStatus(context, suspects.size > PATHSPECS ? [] : [...suspects]);
  return status
    .filter(({ path, unstaged }) => suspects.has(path) && unstaged !== '.')
    .map(({ path }) => path);
}
