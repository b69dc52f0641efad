import fs from 'node:fs';
import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { previewAdd, readIndexRecords, writeIndexRecords } from '../../git/staging.js';
import type { Slot } from './journal.js';
import { withScratch } from '../layout.js';
import { mergesWithHidden } from './reconcile.js';
import { sameVersion, versionInTree, type Version } from '../disk/version.js';

interface FixedFile {
  path: string;
  /** What the fixer left; undefined if the user has had a hand in it. */
  version: Version | undefined;
  /** Present if the path has unstaged changes that are hidden. */
  slot?: Slot;
}

/** Stage the fixes and nothing else. Returns a sentence for each that had to be left out. */
export async function stageFixes(
  context: RepoContext,
  fixes: readonly FixedFile[],
): Promise<string[]> {
  const { repo, indexFile } = context;
  const paths = fixes.map((fix) => fix.path);
  // The files are read into a copy of the index and checked afterwards, so no save can slip in.
  const [before, after] = await withScratch(repo, async (folder) => [
    await readIndexRecords(context, indexFile),
    await previewAdd(context, paths, path.join(folder, 'index')),
  ]);
  const refusals: string[] = [];
  const accepted: string[] = [];
  for (const fix of fixes) {
    // A hook has staged it already.
    if (
      before.get(fix.path)?.content === after.get(fix.path)?.content &&
      !before.get(fix.path)?.unwatched
    ) {
      continue;
    }
    const objection = before.get(fix.path)?.unwatched
      ? 'it is marked assume-unchanged or skip-worktree, and may hold other changes'
      : await objectionTo(context, fix);
    if (objection) refusals.push(`The fix to ${fix.path} was not staged: ${objection}.`);
    else accepted.push(fix.path);
  }

  const write = async (file: string, names: string[]): Promise<void> => {
    if (names.length === 0) return;
    await writeIndexRecords(context, file, new Map(names.map((name) => [name, after.get(name)])));
  };
  await write(indexFile, accepted);
  const lasting = lastingIndex(context);
  if (lasting) {
    // A path that differs there has staged changes that are not part of this commit.
    const records = await readIndexRecords(context, lasting);
    const isShared = (name: string): boolean =>
      records.get(name)?.content === before.get(name)?.content;
    await write(lasting, accepted.filter(isShared));
  }
  return refusals;
}

/**
 * git takes a file whose size has changed for modified without reading it, and would then refuse a
 * merge. An entry that is written again has no size, so git compares the content and notes the new one.
 */
export async function renewStatData(context: RepoContext, paths: readonly string[]): Promise<void> {
  if (paths.length === 0) return;
  for (const file of [context.indexFile, lastingIndex(context) ?? []].flat()) {
    const records = [...(await readIndexRecords(context, file))].filter(
      ([name, { unwatched }]) => paths.includes(name) && !unwatched,
    );
    if (records.length > 0) await writeIndexRecords(context, file, new Map(records));
  }
}

async function objectionTo(context: RepoContext, fix: FixedFile): Promise<string | undefined> {
  const { slot } = fix;
  const current = versionInTree(context.repo.root, fix);
  if (!fix.version || !sameVersion(current, fix.version)) {
    return 'the file was also changed by something else while hooks ran';
  }
  if (!slot || (await mergesWithHidden(context, slot, { isFix: true }))) return undefined;
  return 'it conflicts with your unstaged changes';
}

/** `git commit PATH` commits a temporary index, and holds the one it will keep as `index.lock`. */
function lastingIndex({ repo, indexFile }: RepoContext): string | undefined {
  const file = path.join(repo.gitDir, 'index.lock');
  const isPartial = /^next-index-\d+\.lock$/.test(path.basename(indexFile));
  return isPartial && fs.existsSync(file) ? file : undefined;
}
