import fs from 'node:fs';
import path from 'node:path';
import { changedFiles, trackedFiles } from './files.js';
import type { RepoContext } from './repository.js';
import { tryGit } from './run.js';

export function operationInProgress({ repo }: RepoContext): 'merge' | 'rebase' | undefined {
  const has = (name: string): boolean => fs.existsSync(path.join(repo.gitDir, name));
  if (has('MERGE_HEAD')) return 'merge';
  return has('rebase-merge') || has('rebase-apply') ? 'rebase' : undefined;
}

export function headIsMerge(context: RepoContext): Promise<boolean> {
  return resolves(context, 'HEAD^2');
}

/** The files that pushing the current branch would change, for when no push is under way. */
export async function unpushedFiles(context: RepoContext): Promise<string[]> {
  for (const base of ['@{push}', 'refs/remotes/origin/HEAD']) {
    if (await resolves(context, base)) return changedFiles(context, base, 'HEAD');
  }
  return trackedFiles(context);
}

async function resolves(context: RepoContext, revision: string): Promise<boolean> {
  return (await tryGit(context, ['rev-parse', '--quiet', '--verify', revision])).exitCode === 0;
}
