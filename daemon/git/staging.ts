import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { HookdError } from '../system/errors.js';
import { joinNul } from './checkout.js';
import type { RepoContext } from './repository.js';
import { git, GitError, splitNul, tryGit } from './run.js';

const LOCK_RETRIES_MS = [20, 50, 100, 200, 400, 800];

export interface IndexRecord {
  /** `MODE ID`, as `update-index --index-info` reads it. */
  content: string;
  /** Marked assume-unchanged or skip-worktree, so git has not been looking at the file. */
  unwatched: boolean;
}

/** What `indexFile` holds, by path. */
export async function readIndexRecords(
  context: RepoContext,
  indexFile: string,
): Promise<Map<string, IndexRecord>> {
  const lines = splitNul(await git(using(context, indexFile), ['ls-files', '--stage', '-v', '-z']));
  return new Map(
    lines.map((line) => {
      const tab = line.indexOf('\t');
      const [tag, mode, id] = line.slice(0, tab).split(' ');
      return [line.slice(tab + 1), { content: `${mode} ${id}`, unwatched: tag !== 'H' }];
    }),
  );
}

/** What `git add` would record for `paths`, worked out on a copy of the index at `copy`. */
export async function previewAdd(
  context: RepoContext,
  paths: readonly string[],
  copy: string,
): Promise<Map<string, IndexRecord>> {
  // git trusts an entry's stat data only if it is older than the index, so the copy is no newer.
  const { atime, mtimeMs } = fs.statSync(context.indexFile);
  fs.copyFileSync(context.indexFile, copy);
  fs.utimesSync(copy, atime, Math.floor(mtimeMs / 1000));
  await git(using(context, copy), ['update-index', '--add', '--remove', '-z', '--stdin'], {
    input: joinNul(paths),
  });
  return readIndexRecords(context, copy);
}

/** Set each path's record in `indexFile`, or remove it. Waits briefly if the index is locked. */
export async function writeIndexRecords(
  context: RepoContext,
  indexFile: string,
  records: ReadonlyMap<string, IndexRecord | undefined>,
): Promise<void> {
  const removal = `0 ${'0'.repeat(context.repo.objectFormat === 'sha256' ? 64 : 40)}`;
  const input = joinNul([...records].map(([name, r]) => `${r?.content ?? removal}\t${name}`));
  const remedy = `The fixes are in the work tree. If no other git is running, remove ${indexFile}.lock; then stage them.`;
  for (const delay of [...LOCK_RETRIES_MS, undefined]) {
    // An interrupted git deletes its temporary index, and writing one anew would leave it locked.
    if (!fs.existsSync(indexFile)) {
      throw new HookdError(`The fixes were not staged: ${indexFile} is gone.`, {
        remedy: 'Commit again.',
      });
    }
    try {
      await git(using(context, indexFile), ['update-index', '-z', '--index-info'], {
        input,
        remedy,
      });
      // The new records have no stat data, and plumbing such as `diff-files` would call them changed.
      await tryGit(using(context, indexFile), [
        'update-index',
        '-q',
        '--ignore-submodules',
        '--refresh',
      ]);
      return;
    } catch (error) {
      const locked = error instanceof GitError && error.message.includes('.lock');
      if (!locked || delay === undefined) throw error;
      await sleep(delay);
    }
  }
}

function using(context: RepoContext, indexFile: string): RepoContext {
  return { ...context, cwd: context.repo.root, env: { ...context.env, GIT_INDEX_FILE: indexFile } };
}
