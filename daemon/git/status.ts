import { isUtf8 } from 'node:buffer';
import type { RepoContext } from './repository.js';
import { git, splitNul } from './run.js';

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
}

export const SUBMODULE_MODE = '160000';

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
    entries.push({ staged, unstaged, indexMode, indexId, ...decodeName(name) });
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
