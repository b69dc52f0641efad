import { LRUCache } from 'lru-cache';
import { isFresh, stampOf, statOrNothing } from '../system/inputs.js';
import type { RepoContext } from './repository.js';
import { git, splitNul } from './run.js';

const known = new LRUCache<string, { stamp: string; paths: string[] }>({ max: 256 });

/** The paths in the index, outside the root folder, that have one of these base names. */
export async function trackedBelowRoot(
  context: RepoContext,
  names: readonly string[],
): Promise<string[]> {
  const stat = names.length > 0 ? statOrNothing(context.indexFile) : undefined;
  if (!stat || context.repo.bare) return [];
  const key = [context.indexFile, ...names].join('\0');
  const cached = known.get(key);
  if (cached?.stamp === stampOf(stat)) return cached.paths;

  const args = ['ls-files', '-z', '--deduplicate', '--', ...names.map((name) => `*/${name}`)];
  const paths = splitNul(await git({ ...context, cwd: context.repo.root }, args, { globs: true }));
  if (!isFresh(stat)) known.set(key, { stamp: stampOf(stat), paths });
  return paths;
}
