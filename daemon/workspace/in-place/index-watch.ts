import type { RepoContext } from '../../git/repository.js';
import { readStaged, type StatusEntry } from '../../git/status.js';
import { stampOf, statOrNothing } from '../../system/inputs.js';

/** Returns a function that names the paths staged or unstaged since `entries` were read. */
export function watchIndex(
  context: RepoContext,
  entries: readonly StatusEntry[],
): () => Promise<string[]> {
  // git replaces the index by renaming, so its stamp changes with every write.
  const stamp = stampOf(statOrNothing(context.indexFile));
  return async () => {
    const stat = statOrNothing(context.indexFile);
    if (!stat || stampOf(stat) === stamp || context.signal.aborted) return [];
    const [before, after] = [stagedIn(entries), stagedIn(await readStaged(context))];
    const paths = new Set([...before.keys(), ...after.keys()]);
    return [...paths].filter((name) => before.get(name) !== after.get(name));
  };
}

function stagedIn(entries: readonly StatusEntry[]): Map<string, string> {
  const staged = entries.filter((entry) => entry.staged !== '.');
  return new Map(staged.map((entry) => [entry.path, `${entry.indexMode} ${entry.indexId}`]));
}
