// What the original tools compare, before and after a run, to tell whether it changed files.
import path from 'node:path';
import { fingerprint } from '../files/fingerprint.js';
import { untrackedPaths } from '../git/files.js';
import type { RepoContext } from '../git/repository.js';
import { readChanges, type StatusEntry } from '../git/status.js';
import type { TreeView } from './model.js';

/** What `git diff` shows, as lint-staged has it. A change that a task stages itself is not in it. */
export async function viewOfDiff(context: RepoContext): Promise<TreeView> {
  const unstaged = (await readChanges(context)).filter((entry) => entry.unstaged !== '.');
  const describe = (entry: StatusEntry): string =>
    [entry.indexMode, entry.indexId, entry.workTreeMode, contentOf(context, entry)].join();
  return new Map(unstaged.map((entry) => [entry.path, describe(entry)]));
}

/** The content of whatever `git status` lists, staged or not, as lefthook has it. */
export async function viewOfStatus(context: RepoContext): Promise<TreeView> {
  if (context.repo.bare) return new Map();
  const [entries, untracked] = await Promise.all([readChanges(context), untrackedPaths(context)]);
  return new Map([
    ...entries.map((entry) => [entry.path, contentOf(context, entry)] as const),
    ...untracked.map((name) => [name, fingerprint(path.join(context.repo.root, name))] as const),
  ]);
}

function contentOf({ repo }: RepoContext, entry: StatusEntry): string {
  if (entry.unstaged === '.') return entry.indexId;
  return entry.workTreeId ?? fingerprint(path.join(repo.root, entry.path));
}
