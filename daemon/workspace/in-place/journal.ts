import fs from 'node:fs';
import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { HookdError } from '../../system/errors.js';
import { placeOf, remove, scratchName, type Worktree } from '../layout.js';
import { readJson } from '../disk/json.js';
import { locate, lstat, type Name } from '../disk/names.js';
import { unregister } from './registry.js';
import type { Version } from '../disk/version.js';

export const JOURNAL_VERSION = 1;
export const JOURNAL_FILE = 'journal.json';

/** Written once, before the work tree is touched. Progress is read from the files themselves. */
export interface Journal {
  version: number;
  created: string;
  /** The content of `HEAD`. */
  head: string;
  /** A folder in the root that files move through, when the git directory is on another mount. */
  transit?: string;
  entries: Entry[];
  /** Made to hold staged files that the user had deleted, outermost first. */
  folders: Name[];
  /** Paths that `git add -N` had put in the index, and that are out of it while hooks run. */
  intentToAdd?: Name[];
}

export interface Entry extends Name {
  /** What the user had. */
  saved: Version;
  /** What the hooks are shown. Absent where a file stands in the place of a tracked folder. */
  staged: Version;
}

/** An entry and the files that belong to it. */
export interface Slot {
  entry: Entry;
  /** In the work tree. */
  file: Buffer;
  /** Plain copies of the two versions. */
  saved: string;
  staged: string;
  /** The user's own file, so that it returns with its links, owner and attributes. */
  original: string;
  /** On its way into the work tree, and on its way out. */
  incoming: string;
  outgoing: string;
  /** A finished merge. */
  merged: string;
  /** The version that a step last left. */
  fix: string;
}

export function slotsOf(worktree: Worktree, journal: Journal): Slot[] {
  const folder = placeOf(worktree, 'journal');
  const transit = transitOf(worktree, journal);
  return journal.entries.map((entry, index) => ({
    entry,
    file: locate(worktree.root, entry),
    saved: path.join(folder, `${index}.saved`),
    staged: path.join(folder, `${index}.staged`),
    fix: path.join(folder, `${index}.fix`),
    original: path.join(transit, `${index}.original`),
    incoming: path.join(transit, `${index}.incoming`),
    outgoing: path.join(transit, `${index}.outgoing`),
    merged: path.join(transit, `${index}.merged`),
  }));
}

function transitOf(worktree: Worktree, { transit }: Journal): string {
  return transit ? path.join(worktree.root, transit) : placeOf(worktree, 'journal');
}

export function makeTransit(worktree: Worktree, journal: Journal): void {
  if (!journal.transit) return;
  const folder = transitOf(worktree, journal);
  if (fs.mkdirSync(folder, { recursive: true, mode: 0o700 })) {
    fs.writeFileSync(path.join(folder, '.gitignore'), '*\n');
  }
}

export function recordFix(slot: Slot, version: Version | undefined): void {
  try {
    if (version) fs.writeFileSync(slot.fix, JSON.stringify(version), { mode: 0o600 });
    else fs.rmSync(slot.fix, { force: true });
  } catch {
    // The change then counts as the user's own, which loses nothing.
  }
}

/** The file `writing` exists while a step may write. Its time is when that was last so. */
export function markWriting(worktree: Worktree, isWriting: boolean): void {
  try {
    if (isWriting) fs.writeFileSync(writingFile(worktree), '.', { mode: 0o600 });
    else fs.rmSync(writingFile(worktree), { force: true });
  } catch {
    // What an interrupted step wrote then counts as the user's own, which loses nothing.
  }
}

/** When a step that was cut off was last known to be running. Undefined if none was. */
export function lastWriting(worktree: Worktree): number | undefined {
  return lstat(writingFile(worktree))?.mtimeMs;
}

function writingFile(worktree: Worktree): string {
  return path.join(placeOf(worktree, 'journal'), 'writing');
}

export function hasJournal(worktree: Worktree): boolean {
  return fs.existsSync(placeOf(worktree, 'journal'));
}

/** Undefined if it is damaged. One from a newer hookd is an error, and is left as it is. */
export function readJournal(worktree: Worktree): Journal | undefined {
  const folder = placeOf(worktree, 'journal');
  const journal = readJson<Journal>(path.join(folder, JOURNAL_FILE));
  if (typeof journal?.version === 'number' && journal.version > JOURNAL_VERSION) {
    throw new HookdError(`A newer hookd set unstaged changes aside in ${folder}.`, {
      remedy: 'Run `hookd recover` with that version.',
    });
  }
  return journal && isSound(journal) ? journal : undefined;
}

function isSound({ version, entries, folders, transit, intentToAdd = [] }: Journal): boolean {
  const isInside = (name?: Name): boolean =>
    typeof name?.path === 'string' && !/(^|\/)(\.\.?|\.git|)(\/|$)/.test(name.path);
  return (
    version === JOURNAL_VERSION &&
    (transit === undefined || /^\.hookd-\w+$/.test(transit)) &&
    Array.isArray(folders) &&
    folders.every(isInside) &&
    Array.isArray(intentToAdd) &&
    intentToAdd.every(isInside) &&
    Array.isArray(entries) &&
    entries.every((entry) => isInside(entry) && entry.saved?.kind && entry.staged?.kind)
  );
}

export function readHead({ gitDir }: Worktree): string {
  const file = path.join(gitDir, 'HEAD');
  return fs.lstatSync(file).isSymbolicLink()
    ? `ref: ${fs.readlinkSync(file)}`
    : fs.readFileSync(file, 'utf8').trim();
}

export function discardJournal(context: RepoContext, journal: Journal): void {
  const { repo } = context;
  if (journal.transit) remove(transitOf(repo, journal));
  // One rename ends it, so that no run finds half a journal.
  const trash = scratchName(repo);
  fs.renameSync(placeOf(repo, 'journal'), trash);
  remove(trash);
  unregister(context.env, repo);
}
