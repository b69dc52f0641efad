import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HookdError } from '../system/errors.js';
import { joinNul } from './checkout.js';
import type { RepoContext } from './repository.js';
import { git, GitError, splitNul, tryGit } from './run.js';

const LOCK_RETRIES_MS = [20, 50, 100, 200, 400, 800];
// Writing the index fires post-index-change.
const NO_HOOKS = ['-c', 'core.hooksPath=/dev/null'];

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
  const lines = splitNul(
    await git(usingIndex(context, indexFile), ['ls-files', '--stage', '-v', '-z']),
  );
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
  await git(usingIndex(context, copy), ['update-index', '--add', '--remove', '-z', '--stdin'], {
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
  // An interrupted git deletes its temporary index, and writing one anew would leave it locked.
  if (!fs.existsSync(indexFile)) {
    throw new HookdError(`The fixes were not staged: ${indexFile} is gone.`, {
      remedy: 'Commit again.',
    });
  }
  await writeIndex(
    usingIndex(context, indexFile),
    ['update-index', '-z', '--index-info'],
    input,
    remedy,
  );
  await refreshIndex(context, indexFile);
}

/** Bring the index's stat data up to date, or plumbing such as `diff-files` sees changes. */
export async function refreshIndex(context: RepoContext, indexFile: string): Promise<void> {
  if (!fs.existsSync(indexFile)) return;
  const args = ['update-index', '-q', '--ignore-submodules', '--unmerged', '--refresh'];
  await tryGit(usingIndex(context, indexFile), [...NO_HOOKS, ...args]);
}

export async function removeFromIndex(context: RepoContext, names: Buffer[]): Promise<void> {
  if (names.length === 0) return;
  const args = ['update-index', '--force-remove', '-z', '--stdin'];
  await writeIndex(
    usingIndex(context, context.indexFile),
    args,
    joinNul(names),
    unlockRemedy(context),
  );
}

/** `git add -N`, on the index that lasts. It leaves alone a path that has been staged since. */
export async function addIntentToAdd(context: RepoContext, names: Buffer[]): Promise<void> {
  if (names.length === 0) return;
  const indexFile = fs.existsSync(context.indexFile)
    ? context.indexFile
    : path.join(context.repo.gitDir, 'index');
  const args = ['add', '-N', '--force', '--pathspec-from-file=-', '--pathspec-file-nul'];
  await writeIndex(usingIndex(context, indexFile), args, joinNul(names), unlockRemedy(context));
}

/** A context whose git commands work on another index. */
export function usingIndex(context: RepoContext, indexFile: string): RepoContext {
  const env = { ...context.env, GIT_INDEX_FILE: indexFile };
  return { ...context, cwd: context.repo.root, env, indexFile };
}

/** Run a command that takes the index's lock, and wait briefly if another has it. */
async function writeIndex(
  context: RepoContext,
  args: readonly string[],
  input: Buffer,
  remedy: string,
): Promise<void> {
  for (const delay of [...LOCK_RETRIES_MS, undefined]) {
    try {
      return void (await git(context, [...NO_HOOKS, ...args], { input, remedy }));
    } catch (error) {
      const locked = error instanceof GitError && error.message.includes('.lock');
      if (!locked || delay === undefined) throw error;
      await sleep(delay);
    }
  }
}

function unlockRemedy({ indexFile }: RepoContext): string {
  return `If no other git is running, remove ${indexFile}.lock. Then run \`hookd recover\`.`;
}
