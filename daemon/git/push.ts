import { changedFiles, filesOfCommits } from './files.js';
import { listRefs } from './refs.js';
import type { RepoContext } from './repository.js';
import { git, splitNul, tryGit } from './run.js';
import { objectIds } from './versions.js';

/** One line of pre-push's standard input that moves a branch or a tag. */
export interface PushedRef {
  localRef: string;
  remoteRef: string;
  /** Where the new commits begin. Absent when they reach back to a root commit. */
  base?: string;
  tip: string;
  /** Sorted, and all present at `tip`. None when a ref is only rewound. */
  files: string[];
}

type Range = Pick<PushedRef, 'base' | 'files'>;

export async function pushedRefs(
  context: RepoContext,
  remote: string,
  stdin: string,
): Promise<PushedRef[]> {
  const lines = stdin.split('\n').flatMap((line) => {
    // The local ref is whatever the user typed, which may hold spaces: `HEAD@{1 day ago}`.
    const [, localRef, localId, remoteRef, remoteId] = /^(.+) (\S+) (\S+) (\S+)$/.exec(line) ?? [];
    if (!localRef || !localId || !remoteRef || !remoteId) return [];
    // The files of a notes ref are the notes themselves.
    return remoteRef.startsWith('refs/notes/') ? [] : { localRef, localId, remoteRef, remoteId };
  });
  if (lines.length === 0) return [];
  // There is none for a deletion, a tag of something else, or a commit that was never fetched.
  const names = lines.flatMap(({ localId, remoteId }) => [localId, remoteId]);
  const [commits, trunk] = await Promise.all([
    objectIds(
      context,
      names.map((id) => `${id}^{commit}`),
    ),
    defaultBranch(context, remote),
  ]);

  const refs: PushedRef[] = [];
  for (const [index, { localRef, remoteRef }] of lines.entries()) {
    const [tip, remoteTip] = commits.slice(2 * index);
    if (tip === undefined) continue;
    const isTrunk = trunk?.name === remoteRef.replace('refs/heads/', '');
    const range = remoteTip
      ? await movedRange(context, tip, remoteTip, isTrunk ? undefined : trunk?.id)
      : await rangeBeyond(context, tip, [`--remotes=${remote}`]);
    if (range) refs.push({ localRef, remoteRef, tip, ...range });
  }
  return refs;
}

/** Those of `commits` that none of the others contains. */
export async function independentCommits(
  context: RepoContext,
  commits: readonly string[],
): Promise<Set<string>> {
  const distinct = [...new Set(commits)];
  if (distinct.length < 2) return new Set(distinct);
  const output = await git(context, ['merge-base', '--independent', ...distinct]);
  return new Set(output.toString().split('\n').filter(Boolean));
}

/** Whether HEAD has the content of `commit`, and the index has it too for each of `files`. */
export async function isCheckedOut(
  context: RepoContext,
  commit: string,
  files: readonly string[],
): Promise<boolean> {
  if (context.repo.bare) return false;
  const args = ['diff-index', '--cached', '--name-only', '-z', '--no-renames', commit, '--'];
  const [[own, head], staged] = await Promise.all([
    objectIds(context, [`${commit}^{tree}`, 'HEAD^{tree}']),
    git(context, args),
  ]);
  const differing = new Set(splitNul(staged));
  return own === head && !files.some((file) => differing.has(file));
}

/** The files in which two commits differ, either way. Undefined if one of them does not exist. */
export async function differingFiles(
  context: RepoContext,
  from: string,
  to: string,
): Promise<string[] | undefined> {
  const args = ['diff-tree', '-r', '--name-only', '-z', '--no-renames', from, to, '--'];
  const { exitCode, stdout } = await tryGit(context, args);
  return exitCode === 0 ? splitNul(stdout) : undefined;
}

/** The same for HEAD and the branch that it is pushed to, or else the remote's default branch. */
export async function differingFromPushTarget(context: RepoContext): Promise<string[] | undefined> {
  return (
    (await differingFiles(context, 'HEAD', '@{push}')) ??
    differingFiles(context, 'HEAD', 'refs/remotes/origin/HEAD')
  );
}

/** For a ref that the remote has. Commits that a topic took from the trunk are not the topic's. */
async function movedRange(
  context: RepoContext,
  tip: string,
  remoteTip: string,
  trunk: string | undefined,
): Promise<Range> {
  const own = await rangeBeyond(context, tip, trunk ? [remoteTip, trunk] : [remoteTip], remoteTip);
  return own ?? { base: remoteTip, files: (await changedFiles(context, remoteTip, tip)).sort() };
}

/** The commits up to `tip` that `known` lack. Undefined if there are none. */
async function rangeBeyond(
  context: RepoContext,
  tip: string,
  known: readonly string[],
  remoteTip?: string,
): Promise<Range | undefined> {
  const args = ['rev-list', '--parents', '--topo-order', tip, '--not', ...known, '--'];
  const lines = (await git(context, args)).toString().split('\n').filter(Boolean);
  if (lines.length === 0) return undefined;
  const commits = lines.map((line) => line.split(' '));
  const ids = new Set(commits.map(([id]) => id as string));
  const bases = new Set(commits.flatMap(([, ...parents]) => parents).filter((id) => !ids.has(id)));
  // Not the remote's tip after a rebase: other people's commits lie between the two.
  const base = remoteTip && bases.has(remoteTip) ? remoteTip : [...bases].at(-1);

  // A file that one commit adds and a later one removes may now be the user's private file.
  const [touched, remaining] = await Promise.all([
    filesOfCommits(context, [...ids]),
    base
      ? changedFiles(context, base, tip)
      : git(context, ['ls-tree', '-r', '-z', '--name-only', '--full-tree', tip]).then(splitNul),
  ]);
  const isTouched = new Set(touched);
  return { base, files: remaining.filter((file) => isTouched.has(file)).sort() };
}

/** The remote's default branch, as it was when last fetched. */
async function defaultBranch(
  context: RepoContext,
  remote: string,
): Promise<{ name: string; id: string } | undefined> {
  const prefix = `refs/remotes/${remote}/`;
  const names = ['HEAD', 'main', 'master'].map((name) => prefix + name);
  const ref = (await listRefs(context, ...names)).find(({ name }) => names.includes(name));
  return ref && { name: (ref.target ?? ref.name).slice(prefix.length), id: ref.id };
}
