import fs from 'node:fs';
import path from 'node:path';
import { configFiles } from '../../config/load.js';
import { blobId } from '../../git/content.js';
import type { RepoContext } from '../../git/repository.js';
import { headCommit, indexBeyond } from '../../git/versions.js';
import type { FileVersion, TrustedContent } from '../../store/trust.js';
import { statOrNothing } from '../../system/inputs.js';
import { isBelow, relativeName } from '../../system/paths.js';
import { MANIFEST_FILES } from '../../toolchains/index.js';

/** What the user approves by running hooks now, or by `hookd trust`. Load the config first. */
export async function presentContent(
  context: RepoContext,
  staged?: readonly FileVersion[],
): Promise<TrustedContent> {
  const commit = await headCommit(context);
  return {
    commit,
    files: [...configVersions(context), ...(staged ?? (await indexBeyond(context, commit)))],
  };
}

/** Files outside the work tree are the user's own: no checkout can change them. */
export function configVersions({ repo }: RepoContext): FileVersion[] {
  const { root, commonDir } = repo;
  return [...configFiles(root), ...MANIFEST_FILES.map((name) => path.join(root, name))]
    .filter((file) => isBelow(root, file) && !isBelow(commonDir, file))
    .filter((file) => statOrNothing(file)?.isFile())
    .map((file) => ({ path: relativeName(root, file), id: blobId(repo, fs.readFileSync(file)) }));
}
