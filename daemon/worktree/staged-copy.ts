import path from 'node:path';
import { checkOutInto } from '../git/checkout.js';
import type { RepoContext } from '../git/repository.js';
import { withScratch } from './layout.js';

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
