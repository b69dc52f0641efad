import type { RepoContext } from './repository.js';
import { git, splitNul } from './run.js';

/** Each list, by what `git status --porcelain` puts before a name. */
const LISTS = {
  staged: /^[AMRCT][^D]/,
  unstaged: /^.[MTDRA]/,
  untracked: /^\?/,
  modified: /[MT]/,
  staged_added: /^A/,
  staged_modified: /^[MT]/,
  staged_deleted: /^D/,
  staged_renamed: /^R/,
  staged_copied: /^C/,
  unstaged_modified: /^.[MT]/,
  unstaged_deleted: /^.D/,
  unstaged_renamed: /^.R/,
};

export type Summary = Record<keyof typeof LISTS, string[]>;
export const SUMMARY_LISTS = Object.keys(LISTS) as (keyof Summary)[];

/** Every changed and new file, sorted by the kind of change. Renames go by their new names. */
export async function readSummary(context: RepoContext): Promise<Summary> {
  const args = ['status', '--porcelain', '-z', '--untracked-files=all', '--renames'];
  const records = splitNul(await git({ ...context, cwd: context.repo.root }, args));
  const changes: string[] = [];
  for (let at = 0; at < records.length; at++) {
    const record = records[at] as string;
    changes.push(record);
    // The former name follows.
    if (/^.?[RC]/.test(record)) at++;
  }
  const named = (code: RegExp): string[] =>
    changes.flatMap((record) => (code.test(record.slice(0, 2)) ? record.slice(3) : []));
  return Object.fromEntries(SUMMARY_LISTS.map((list) => [list, named(LISTS[list])])) as Summary;
}
