import type { RepoContext } from '../../git/repository.js';
import { readIndexRecords, writeIndexRecords } from '../../git/staging.js';
import { locate } from '../disk/names.js';
import { sameVersion, type Version } from '../disk/version.js';
import { keep } from '../kept/versions.js';
import { withScratch } from '../layout.js';
import type { Backups } from './backups.js';
import { earlierVersions, putVersion } from './earlier-versions.js';

/**
 * Take back what steps did to `files`, each given with the version that they left, and to the
 * `staged` paths in the index. Returns the files that are as they were.
 */
export async function undoChanges(
  context: RepoContext,
  backups: Backups,
  files: ReadonlyMap<string, Version>,
  staged: readonly string[],
): Promise<string[]> {
  if (staged.length > 0) {
    const records = await readIndexRecords(context, backups.indexFile);
    const earlier = new Map(staged.map((file) => [file, records.get(file)]));
    await writeIndexRecords(context, context.indexFile, earlier);
  }
  return withScratch(context.repo, async (folder) => {
    const copies = await earlierVersions(context, backups, files.keys(), folder);
    const undone = [...copies].map(async ([file, copy]) => {
      const version = files.get(file) as Version;
      if (sameVersion(version, copy.version)) return file;
      // Where a step could not be run again, a save may have been taken for its work.
      const source = locate(context.repo.root, { path: file }).toString();
      if (version.sha256) await keep(context.repo, { path: file }, { source, version }, 'backup');
      return putVersion(context, file, version, copy) ? file : [];
    });
    return (await Promise.all(undone)).flat();
  });
}
