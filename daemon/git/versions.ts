import fs from 'node:fs';
import path from 'node:path';
import type { RepoContext, Repository } from './repository.js';
import { git, splitNul, tryGit } from './run.js';

/** HEAD's commit. Undefined before the first. */
export async function headCommit(context: RepoContext): Promise<string | undefined> {
  return headFromFiles(context.repo) ?? (await objectIds(context, ['HEAD']))[0];
}

/** The same with no process, where the branch has a file of its own, as it does after a commit. */
export function headFromFiles(repo: Repository): string | undefined {
  const read = (folder: string, name: string): string => {
    try {
      return fs.readFileSync(path.join(folder, name), 'utf8').trim();
    } catch {
      return '';
    }
  };
  const head = read(repo.gitDir, 'HEAD');
  const id = head.startsWith('ref: ') ? read(repo.commonDir, head.slice(5)) : head;
  return /^[0-9a-f]+$/.test(id) ? id : undefined;
}

/** The commit that the default branch of `origin` was at when last fetched. */
export async function originDefault(context: RepoContext): Promise<string | undefined> {
  const names = ['HEAD', 'main', 'master'].map((name) => `refs/remotes/origin/${name}`);
  return (await objectIds(context, names)).find(Boolean);
}

/** The id of each revision, such as `COMMIT:path`, or undefined where there is none. */
export async function objectIds(
  context: RepoContext,
  names: readonly string[],
): Promise<(string | undefined)[]> {
  const input = names.map((name) => `${/[\r\n]/.test(name) ? '-' : name}\n`).join('');
  const output = await git(context, ['cat-file', '--buffer', '--batch-check=%(objectname)'], {
    input,
  });
  return output
    .toString()
    .split('\n', names.length)
    .map((line) => (/^[0-9a-f]+$/.test(line) ? line : undefined));
}

/** The ids that these work tree files would get from `git add`. */
export async function workTreeIds(
  context: RepoContext,
  files: readonly string[],
): Promise<string[]> {
  if (files.length === 0) return [];
  return (await git(context, ['hash-object', '--', ...files])).toString().trim().split('\n');
}

/** The index's entries that `commit` lacks or has otherwise; all of them if there is no such commit. */
export async function indexBeyond(
  context: RepoContext,
  commit: string | undefined,
): Promise<{ path: string; id: string }[]> {
  const args = [
    'diff-index',
    '--cached',
    '-z',
    '--no-renames',
    '--diff-filter=d',
    commit ?? '',
    '--',
  ];
  const diff = commit ? await tryGit(context, args) : undefined;
  if (diff?.exitCode === 0) {
    const fields = splitNul(diff.stdout);
    return fields.flatMap((field, at) =>
      at % 2 ? [] : { path: fields[at + 1] ?? '', id: field.split(' ')[3] ?? '' },
    );
  }
  return splitNul(await git(context, ['ls-files', '--stage', '-z'])).map((line) => ({
    path: line.slice(line.indexOf('\t') + 1),
    id: line.split(' ')[1] ?? '',
  }));
}
