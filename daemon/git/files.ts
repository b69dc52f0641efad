import fs from 'node:fs';
import path from 'node:path';
import type { RepoContext } from './repository.js';
import { git, splitNul, tryGit } from './run.js';

// The user's diff settings must not change which names come out. With renames off, a rename
// is a deletion, which is left out, and an addition, which is kept.
const NAMES = ['--name-only', '-z', '--no-renames', '--no-ext-diff', '--diff-filter=d'];

export async function trackedFiles(context: RepoContext): Promise<string[]> {
  return splitNul(await git(context, ['ls-files', '-z', '--deduplicate']));
}

/** Every tracked path, and those of them that are marked assume-unchanged or skip-worktree. */
export interface IndexFlags {
  tracked: Set<string>;
  marked: string[];
}

export async function indexFlags(context: RepoContext): Promise<IndexFlags> {
  const lines = splitNul(await git(context, ['ls-files', '-z', '-v']));
  return {
    tracked: new Set(lines.map((line) => line.slice(2))),
    marked: lines.filter((line) => !'HM'.includes(line.charAt(0))).map((line) => line.slice(2)),
  };
}

/** Ignored files, and other repositories inside this one, are left out. */
export async function untrackedFiles(context: RepoContext, encoding?: 'latin1'): Promise<string[]> {
  const output = await git(context, ['ls-files', '-z', '--others', '--exclude-standard']);
  const names = splitNul(output, encoding);
  return names.filter((name) => !name.endsWith('/'));
}

/** As `git status` lists them: a folder with no tracked file in it is one name. */
export async function untrackedPaths(context: RepoContext): Promise<string[]> {
  const args = [
    'ls-files',
    '-z',
    '--others',
    '--exclude-standard',
    '--directory',
    '--no-empty-directory',
  ];
  return splitNul(await git(context, args));
}

/** The files changed in `from...to`, or in `from..to` if the two share no history. */
export async function changedFiles(
  context: RepoContext,
  from: string,
  to: string,
  which: 'present' | 'deleted' = 'present',
): Promise<string[]> {
  const diff = (range: string): string[] => [
    'diff',
    ...(which === 'deleted' ? NAMES.with(-1, '--diff-filter=D') : NAMES),
    '--no-relative',
    '--end-of-options',
    range,
    '--',
  ];
  const forked = await tryGit(context, diff(`${from}...${to}`));
  if (forked.exitCode === 0) return splitNul(forked.stdout);
  return splitNul(
    await git(context, diff(`${from}..${to}`), { remedy: 'Check that both refs exist.' }),
  );
}

/** The files that any of these commits changed. For a merge: what differs from every parent. */
export async function filesOfCommits(
  context: RepoContext,
  commits: readonly string[],
): Promise<string[]> {
  const args = ['diff-tree', '--stdin', '-r', '--root', '-c', '--no-commit-id', ...NAMES];
  return [...new Set(splitNul(await git(context, args, { input: `${commits.join('\n')}\n` })))];
}

export function isMerging({ repo }: RepoContext): boolean {
  return ['MERGE_HEAD', 'MERGE_MSG'].every((name) => fs.existsSync(path.join(repo.gitDir, name)));
}

/** While a merge is concluded: the files that conflicted, and those that differ from both parents. */
export async function mergedFiles(
  context: RepoContext,
  staged: readonly string[],
): Promise<string[]> {
  const theirs = await git(context, ['diff-index', '--cached', ...NAMES, 'MERGE_HEAD', '--']);
  const differsFromTheirs = new Set(splitNul(theirs));
  const message = fs.readFileSync(path.join(context.repo.gitDir, 'MERGE_MSG'), 'utf8');
  // Git lists conflicts after a tab, behind the comment character.
  const conflicted = [...message.matchAll(/^\S?\t(.+?)\r?$/gm)].flatMap((match) => match[1] ?? []);
  return [...new Set([...conflicted, ...staged.filter((file) => differsFromTheirs.has(file))])];
}

/** What differs between the index and the work tree, as a patch for people to read. */
export function unstagedDiff(context: RepoContext, color: boolean): Promise<Buffer> {
  return git(context, ['diff', '--no-ext-diff', `--color=${color ? 'always' : 'never'}`]);
}
