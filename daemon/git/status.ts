import { isUtf8 } from 'node:buffer';
import { stampOf, statOrNothing } from '../system/inputs.js';
import type { RepoContext } from './repository.js';
import { git, splitNul, tryGit } from './run.js';

/** A tracked path that differs between HEAD, the index and the work tree. */
export interface StatusEntry {
  /** Relative to the root. */
  path: string;
  /** The exact name, present only when it is not UTF-8 and `path` therefore cannot be opened. */
  rawPath?: Buffer;
  /** HEAD against the index: `.`, `A`, `M`, `T`, `D`, or `U` when unmerged. */
  staged: string;
  /** The index against the work tree: `.`, `M`, `T`, `D`, `U`, or `A` after `git add -N`. */
  unstaged: string;
  /** In octal, as git prints it. `000000` when the index has no content for the path. */
  indexMode: string;
  indexId: string;
  /** The mode that git would record for the file in the work tree. */
  workTreeMode?: string;
  /** From `readChanges`, for a regular file with unstaged changes: the id that `git add` would give it. */
  workTreeId?: string;
}

/** The changes in a worktree at one moment. */
export interface Status {
  entries: readonly StatusEntry[];
  /** The stamp that the index had before they were read. */
  indexStamp: string;
  /** When the reading began and ended, by `Date.now`. */
  startedAt: number;
  endedAt: number;
}

/** After this long the user may well have edited further files. */
const STALE_MS = 500;

export const SUBMODULE_MODE = '160000';

/** A command line has room for this many names of any usual length. */
const NAMES_AT_ONCE = 200;

export async function scanWorktree(context: RepoContext): Promise<Status> {
  const indexStamp = stampOf(statOrNothing(context.indexFile));
  const startedAt = Date.now();
  const entries = context.repo.bare ? [] : await readChanges(context);
  return { entries, indexStamp, startedAt, endedAt: Date.now() };
}

/** Stands in for a scan where no step will run. */
export function noChanges(): Status {
  return { entries: [], indexStamp: '', startedAt: Date.now(), endedAt: Date.now() };
}

export function isStale({ endedAt }: Pick<Status, 'endedAt'>): boolean {
  return Date.now() - endedAt > STALE_MS;
}

/**
 * `readStatus`, less the unstaged changes that `git diff` would not show. `git status` takes any
 * file whose size has changed for modified, even if only its line endings differ and git converts them.
 */
export async function readChanges(
  context: RepoContext,
  paths: readonly string[] = [],
): Promise<StatusEntry[]> {
  const entries = await readStatus(context, paths);
  const edited = entries.filter(
    (entry) => entry.unstaged === 'M' && entry.workTreeMode?.startsWith('100') && !entry.rawPath,
  );
  for (let at = 0; at < edited.length; at += NAMES_AT_ONCE) {
    const some = edited.slice(at, at + NAMES_AT_ONCE);
    const args = ['hash-object', '--', ...some.map((entry) => entry.path)];
    // It stops at a file that has gone since. The rest then count as changed.
    const { stdout } = await tryGit({ ...context, cwd: context.repo.root }, args);
    const ids = stdout.toString().split('\n');
    for (const [index, entry] of some.entries()) {
      entry.workTreeId = ids[index] || undefined;
      if (entry.workTreeId === entry.indexId && entry.workTreeMode === entry.indexMode) {
        entry.unstaged = '.';
      }
    }
  }
  return entries.filter((entry) => entry.staged !== '.' || entry.unstaged !== '.');
}

/** Staged and unstaged changes, in one git process. It scans the tree unless `paths` narrows it. */
export async function readStatus(
  context: RepoContext,
  paths: readonly string[] = [],
): Promise<StatusEntry[]> {
  const output = await git({ ...context, cwd: context.repo.root }, [
    ...['status', '--porcelain=v2', '-z', '--untracked-files=no', '--no-renames'],
    // What happens inside a submodule is its own business, and costs a process to find out.
    ...['--ignore-submodules=dirty', '--', ...paths],
  ]);
  const entries: StatusEntry[] = [];
  for (const record of splitNul(output, 'latin1')) {
    const fields = record.split(' ');
    const [kind, xy = '..'] = fields;
    if (kind !== '1' && kind !== 'u') continue;
    const [staged = '.', unstaged = '.'] = kind === 'u' ? 'UU' : xy;
    const [indexMode = '', indexId = ''] = [fields[4], fields[kind === '1' ? 7 : 8]];
    const name = fields.slice(kind === '1' ? 8 : 10).join(' ');
    entries.push({
      staged,
      unstaged,
      indexMode,
      indexId,
      workTreeMode: fields[kind === '1' ? 5 : 6],
      ...decodeName(name),
    });
  }
  return entries;
}

/** Staged changes alone, with no look at the work tree: every entry's `unstaged` is `.`. */
export async function readStaged(context: RepoContext): Promise<StatusEntry[]> {
  const args = [
    'diff-index',
    '--cached',
    '-z',
    '--no-renames',
    '--ita-invisible-in-index',
    'HEAD',
    '--',
  ];
  let fields: string[];
  try {
    fields = splitNul(await git({ ...context, cwd: context.repo.root }, args), 'latin1');
  } catch {
    // Before the first commit there is no HEAD. Any other cause fails again here.
    const entries = await readStatus(context);
    return entries.filter((e) => e.staged !== '.').map((entry) => ({ ...entry, unstaged: '.' }));
  }
  const entries: StatusEntry[] = [];
  for (let at = 0; at + 1 < fields.length; at += 2) {
    const [, indexMode = '', , indexId = '', staged = ''] = (fields[at] as string).split(' ');
    entries.push({
      ...decodeName(fields[at + 1] as string),
      staged,
      unstaged: '.',
      indexMode,
      indexId,
    });
  }
  return entries;
}

function decodeName(latin1: string): Pick<StatusEntry, 'path' | 'rawPath'> {
  if (!/[\x80-\xff]/.test(latin1)) return { path: latin1 };
  const name = Buffer.from(latin1, 'latin1');
  return isUtf8(name) ? { path: name.toString() } : { path: name.toString(), rawPath: name };
}
