// What built-in hooks ask git. Paths are relative to the context's directory, both ways.

import { textIfReadable } from '../system/reading.js';
import type { RepoContext } from './repository.js';
import { git, splitNul, tryGit } from './run.js';
import { SUBMODULE_MODE } from './status.js';

interface RawChange {
  path: string;
  oldMode: string;
  newMode: string;
  oldId: string;
  newId: string;
}

const SYMLINK_MODE = '120000';
// Beyond this, listing the whole index is quicker than matching it against names.
const MOST_PATHSPECS = 100;
const RAW = ['--raw', '-z', '--no-abbrev', '--relative'];

/** Staged new files. A renamed file is not new, unless the user's `diff.renames` is off. */
export async function addedPaths(context: RepoContext): Promise<Set<string>> {
  const args = ['diff', '--staged', '--name-only', '-z', '--relative', '--diff-filter=A'];
  return new Set(splitNul(await git(context, args)));
}

/** Those of the paths that Git LFS stores. */
export async function lfsPaths(
  context: RepoContext,
  paths: readonly string[],
): Promise<Set<string>> {
  const input = paths.join('\0');
  const fields = splitNul(await git(context, ['check-attr', '-z', '--stdin', 'filter'], { input }));
  return new Set(fields.filter((_, at) => at % 3 === 0 && fields[at + 2] === 'lfs'));
}

/** Whether the index has each path as executable, in its order. Untracked paths are left out. */
export async function executableBits(
  context: RepoContext,
  paths: readonly string[],
): Promise<Map<string, boolean>> {
  const wanted = new Set(paths);
  const pathspecs = paths.length > MOST_PATHSPECS ? [] : paths;
  const bits = new Map<string, boolean>();
  for (const entry of splitNul(await git(context, ['ls-files', '-z', '-s', '--', ...pathspecs]))) {
    const path = entry.slice(entry.indexOf('\t') + 1);
    if (wanted.has(path)) bits.set(path, entry.startsWith('100755'));
  }
  return bits;
}

/** Paths that are symlinks in HEAD and plain files in the index. */
export async function formerSymlinks(context: RepoContext): Promise<RawChange[]> {
  const output = await git(context, ['diff', '--staged', ...RAW, '--diff-filter=T']);
  return parseRaw(output).filter(
    ({ oldMode, newMode }) => oldMode === SYMLINK_MODE && newMode !== SUBMODULE_MODE,
  );
}

/** Submodules among the paths that the range adds, or else the index does. */
export async function addedSubmodules(
  context: RepoContext,
  paths: readonly string[],
  range?: string,
): Promise<string[]> {
  const what = range === undefined ? ['--staged'] : ['--end-of-options', range];
  const output = await git(context, ['diff', ...RAW, '--diff-filter=A', ...what, '--', ...paths]);
  return parseRaw(output)
    .filter(({ newMode }) => newMode === SUBMODULE_MODE)
    .map(({ path }) => path);
}

/** A blob's bytes as a latin1 string, unless it is longer than `limit`. */
export async function smallBlob(
  context: RepoContext,
  id: string,
  limit: number,
): Promise<string | undefined> {
  if (Number(await git(context, ['cat-file', '-s', id])) > limit) return undefined;
  return (await git(context, ['cat-file', 'blob', id])).toString('latin1');
}

/** Undefined when HEAD is detached. Usually costs no git process. */
export async function checkedOutBranch(context: RepoContext): Promise<string | undefined> {
  const { gitDir, commonDir } = context.repo;
  const [, branch] = /^ref: refs\/heads\/(.+)\n$/.exec(textIfReadable(`${gitDir}/HEAD`)) ?? [];
  // `.invalid` marks the reftable format, and a branch may itself be a name for another.
  const isPlain = branch && branch !== '.invalid';
  if (isPlain && !textIfReadable(`${commonDir}/refs/heads/${branch}`).startsWith('ref:')) {
    return branch;
  }
  const { exitCode, stdout } = await tryGit(context, ['symbolic-ref', 'HEAD']);
  return exitCode === 0 ? stdout.toString().trim().split('/').slice(2).join('/') : undefined;
}

/** Commits in the range that are not merges, newest first. An unborn HEAD has none. */
export async function commitsIn(
  context: RepoContext,
  range: string | undefined,
): Promise<{ id: string; shortId: string; message: string }[]> {
  const revisions =
    range === undefined ? ['--ignore-missing', 'HEAD^!'] : ['--end-of-options', range];
  const output = await git(context, [
    ...['log', '-z', '--no-merges', '--no-show-signature', '--format=%H %h%n%B'],
    ...[...revisions, '--'],
  ]);
  return splitNul(output).map((record) => {
    const [, id = '', shortId = '', message = ''] = /^(\S+) (\S+)\n(.*)$/s.exec(record) ?? [];
    return { id, shortId, message };
  });
}

/** What git says against the commit's signature, or undefined when it is good. */
export async function signatureFault(
  context: RepoContext,
  id: string,
): Promise<string | undefined> {
  const { exitCode, stderr } = await tryGit(context, ['verify-commit', id]);
  return exitCode === 0 ? undefined : stderr.toString();
}

/** For output without renames or copies, where each change has one path. */
function parseRaw(output: Buffer): RawChange[] {
  const fields = splitNul(output);
  return fields.flatMap((field, at) => {
    if (at % 2 === 1) return [];
    const [oldMode = '', newMode = '', oldId = '', newId = ''] = field.slice(1).split(' ');
    return [{ path: fields[at + 1] ?? '', oldMode, newMode, oldId, newId }];
  });
}
