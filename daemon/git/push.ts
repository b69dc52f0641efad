import { changedFiles, filesOfCommits } from './files.js';
import type { RepoContext } from './repository.js';
import { git, splitNul, tryGit } from './run.js';

/** One line of pre-push's standard input that brings the remote new commits. */
export interface PushedRef {
  localRef: string;
  remoteRef: string;
  /** Where the new commits begin. Absent when they reach back to a root commit. */
  base?: string;
  tip: string;
  files: string[];
}

export async function pushedRefs(
  context: RepoContext,
  remote: string,
  stdin: string,
): Promise<PushedRef[]> {
  const refs: PushedRef[] = [];
  for (const line of stdin.split('\n')) {
    // The local ref is whatever the user typed, which may hold spaces: `HEAD@{1 day ago}`.
    const [, localRef, localId, remoteRef, remoteId] = /^(.+) (\S+) (\S+) (\S+)$/.exec(line) ?? [];
    if (!localRef || !localId || !remoteRef || !remoteId) continue;
    const tip = await commitOf(context, localId);
    if (tip === undefined) continue;
    const range = await newCommits(context, remote, tip, await commitOf(context, remoteId));
    if (range && !refs.some((ref) => ref.tip === tip && ref.base === range.base)) {
      refs.push({ localRef, remoteRef, tip, ...range });
    }
  }
  return refs;
}

/** Undefined for a deletion, a tag of something else, or a commit that was never fetched. */
async function commitOf(context: RepoContext, id: string): Promise<string | undefined> {
  if (/^0+$/.test(id)) return undefined;
  const { exitCode, stdout } = await tryGit(context, [
    'rev-parse',
    '-q',
    '--verify',
    `${id}^{commit}`,
  ]);
  return exitCode === 0 ? stdout.toString().trim() : undefined;
}

async function newCommits(
  context: RepoContext,
  remote: string,
  tip: string,
  remoteTip: string | undefined,
): Promise<Pick<PushedRef, 'base' | 'files'> | undefined> {
  const lacking = async (...known: string[]): Promise<string[][]> => {
    const listing = await git(context, [
      'rev-list',
      '--parents',
      '--topo-order',
      tip,
      '--not',
      ...known,
      '--',
    ]);
    return listing
      .toString()
      .split('\n')
      .filter(Boolean)
      .map((line) => line.split(' '));
  };
  const commits = await lacking(`--remotes=${remote}`, ...(remoteTip ? [remoteTip] : []));
  if (commits.length === 0) {
    // The remote has these commits on another branch, but they are new to this one.
    if (!remoteTip || (await lacking(remoteTip)).length === 0) return undefined;
    return { base: remoteTip, files: await changedFiles(context, remoteTip, tip) };
  }
  const ids = new Set(commits.map(([id]) => id as string));
  const bases = new Set(commits.flatMap(([, ...parents]) => parents).filter((id) => !ids.has(id)));
  // Not the remote's tip after a rebase: other people's commits lie between the two.
  const base = remoteTip && bases.has(remoteTip) ? remoteTip : [...bases].at(-1);
  return { base, files: await filesOfCommits(context, [...ids]) };
}

/** Those of `files` that `commit` has, and has otherwise than the index does. */
export async function differingAt(
  context: RepoContext,
  commit: string,
  files: readonly string[],
): Promise<string[]> {
  // Seen from the commit, `A` is a file that only the index has.
  const args = [
    'diff-index',
    '--cached',
    '--name-only',
    '-z',
    '--no-renames',
    '--ignore-submodules',
    '--diff-filter=a',
  ];
  const differing = new Set(splitNul(await git(context, [...args, commit, '--'])));
  return files.filter((file) => differing.has(file));
}

/** A context whose index, in the new file `indexFile`, holds `commit`. */
export async function withIndexOf(
  context: RepoContext,
  commit: string,
  indexFile: string,
): Promise<RepoContext> {
  const other = { ...context, indexFile, env: { ...context.env, GIT_INDEX_FILE: indexFile } };
  await git(other, ['read-tree', '--no-sparse-checkout', commit]);
  return other;
}
