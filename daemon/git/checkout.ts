import type { RepoContext } from './repository.js';
import { git, tryGit } from './run.js';

/** Write the staged content of `names` below `folder`, through git's filters. No hook fires. */
export async function checkOutInto(
  context: RepoContext,
  names: readonly Buffer[],
  folder: string,
): Promise<void> {
  const atRoot = { ...context, cwd: context.repo.root };
  const args = ['checkout-index', '--force', `--prefix=${folder}/`, '-z'];
  const input = joinNul(names);
  if ((await tryGit(atRoot, [...args, '--stdin'], { input })).exitCode === 0) return;
  // From 2.36 git needs this flag for skip-worktree paths; before that it rejects the flag.
  const retry = await tryGit(atRoot, [...args, '--ignore-skip-worktree-bits', '--stdin'], {
    input,
  });
  if (retry.exitCode !== 0) await git(atRoot, [...args, '--stdin'], { input });
}

export function joinNul(fields: readonly (Buffer | string)[]): Buffer {
  return Buffer.concat(fields.flatMap((field) => [Buffer.from(field), Buffer.alloc(1)]));
}
