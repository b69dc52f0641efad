import path from 'node:path';
import { checkOutInto } from '../../git/checkout.js';
import { withIndexOf } from '../../git/push.js';
import type { RepoContext } from '../../git/repository.js';
import { withScratch } from '../layout.js';

/**
 * Call `use` with a file for each path that holds its staged content, as git would check it out.
 * The work tree is untouched, and the files are gone afterwards.
 */
export async function withStagedCopies<T>(
  context: RepoContext,
  paths: readonly string[],
  use: (copies: Map<string, string>) => Promise<T>,
): Promise<T> {
  if (paths.length === 0) return use(new Map());
  return withScratch(context.repo, async (folder) => {
    const names = paths.map((name) => Buffer.from(name));
    await checkOutInto(context, names, folder);
    return use(new Map(paths.map((name) => [name, path.join(folder, name)])));
  });
}

/** The same for the content that `commit` has. */
export async function withCommitCopies<T>(
  context: RepoContext,
  commit: string,
  paths: readonly string[],
  use: (copies: Map<string, string>) => Promise<T>,
): Promise<T> {
  return withScratch(context.repo, async (folder) =>
    withStagedCopies(await withIndexOf(context, commit, path.join(folder, 'index')), paths, use),
  );
}
