import fs from 'node:fs';
import { contentId } from '../../git/content.js';
import type { RepoContext } from '../../git/repository.js';
import { readStatus } from '../../git/status.js';
import { digestOf } from '../../system/digest.js';
import { readJson } from '../disk/json.js';
import { lastWriting, type Slot } from './journal.js';
import { merge, type Texts } from './merge.js';
import { lstat } from '../disk/names.js';
import {
  isExecutable,
  modeWith,
  sameContent,
  sameVersion,
  versionAt,
  type Version,
} from '../disk/version.js';

/** Larger files are not merged: a change to one counts as a conflict. */
const MERGE_BYTES = 32 * 1024 * 1024;

export interface Circumstances {
  /** How the run that hid the files ended. */
  ending: 'finished' | 'cancelled' | 'died';
  headMoved: boolean;
}

/** The user's version, and the file in the journal that holds it. */
export interface Mine {
  version: Version;
  source: string;
}

export interface Reconciled {
  /** Who changed the file while the user's version was hidden, going by the journal's notes. */
  author: 'hook' | 'git' | 'editor';
  /** Both changes together, unless they conflict. */
  merged?: { bytes: Buffer; mode: number };
}

/** Undefined if the journal no longer holds the user's version. */
export function findMine({ entry: { saved }, ...slot }: Slot): Mine | undefined {
  // The original is the newer of the two if a save came between copying and moving it.
  const original = versionAt(slot.original);
  if (original.kind !== 'absent') {
    const madePrivate = original.mode === 0o600 && saved.kind === 'file';
    const version = madePrivate ? { ...original, mode: saved.mode } : original;
    const lostWithPower = original.sha256 === digestOf('') && hasCopy(slot.saved, saved);
    if (!lostWithPower || sameContent(original, saved)) return { version, source: slot.original };
  }
  const usable = saved.kind === 'absent' || hasCopy(slot.saved, saved);
  return usable ? { version: saved, source: slot.saved } : undefined;
}

export function hasCopy(copy: string, { sha256 }: Version): boolean {
  return sha256 !== undefined && versionAt(copy).sha256 === sha256;
}

/** Work out what to do with a hidden path that no longer holds its staged version. */
export async function reconcile(
  context: RepoContext,
  slot: Slot,
  { mine, current }: { mine: Mine; current: Version },
  { ending, headMoved }: Circumstances,
): Promise<Reconciled> {
  const { staged } = slot.entry;
  const texts = readTexts(slot, mine, current);
  const noted = readJson<Version>(slot.fix);
  const isNoted = noted !== undefined && sameVersion(noted, current);
  // A step that is killed while it writes leaves the start of a file, which is not worth merging.
  const isCutShort = current.sha256 === digestOf('') || (texts && isStartOf(texts));
  if (ending !== 'finished' && !isNoted && isCutShort) return { author: 'hook' };

  let author: Reconciled['author'] = 'editor';
  if (headMoved && (await matchesIndex(context, slot))) author = 'git';
  else if (isNoted || sameContent(current, staged)) author = 'hook';
  else if (changedUnderWriter(context, slot, ending)) author = 'hook';
  // A folder that was made for the hooks, in which they left files of their own.
  else if (ending === 'finished' && staged.kind === 'absent' && current.kind === 'other') {
    author = 'hook';
  }

  const isFix = author === 'hook' && ending === 'finished';
  const bytes = texts && (await merge(context, slot.entry.path, texts, { isFix }));
  const modeChanged = isExecutable(current) !== isExecutable(staged);
  const mode = modeWith(mine.version, isExecutable(modeChanged ? current : mine.version));
  return { author, merged: bytes && { bytes, mode } };
}

/** Whether the hidden version and what the file holds now can be put together. */
export async function mergesWithHidden(
  context: RepoContext,
  slot: Slot,
  { isFix = false } = {},
): Promise<boolean> {
  const mine = findMine(slot);
  const current = versionAt(slot.file);
  if (!mine || sameVersion(current, slot.entry.staged)) return true;
  if (current.kind === 'absent' && mine.version.kind === 'absent') return true;
  const texts = readTexts(slot, mine, current);
  if (!texts) return isOnlyConverted(context, slot, current);
  return (await merge(context, slot.entry.path, texts, { isFix })) !== undefined;
}

/** Whether a step changed the staged version only in ways that git drops, such as its line endings. */
export async function isOnlyConverted(
  context: RepoContext,
  slot: Slot,
  current: Version,
): Promise<boolean> {
  const { path, staged } = slot.entry;
  const noted = readJson<Version>(slot.fix);
  if (!noted || !sameVersion(noted, current) || isExecutable(current) !== isExecutable(staged)) {
    return false;
  }
  const [before, after] = [readChecked(slot.staged, staged), readChecked(slot.file, current)];
  if (!before || !after) return false;
  // A broken git must not stop the restoring.
  const ids = [before, after].map((bytes) => contentId(context, path, bytes));
  return Promise.all(ids).then(
    ([one, other]) => one === other,
    () => false,
  );
}

/** Whether the file was last written while a step ran that was then cut off. */
function changedUnderWriter(
  { repo }: RepoContext,
  slot: Slot,
  ending: Circumstances['ending'],
): boolean {
  const until = lastWriting(repo);
  if (until === undefined) return false;
  return ending !== 'died' || (lstat(slot.file)?.mtimeMs ?? Infinity) <= until;
}

/** Apart from white space, which the step may have been changing. */
function isStartOf({ base, current }: Texts): boolean {
  const squeezed = (bytes: Buffer): string => bytes.toString('latin1').replace(/[ \t\r\n]+/g, '');
  const [whole, start] = [squeezed(base), squeezed(current)];
  return start.length < whole.length && whole.startsWith(start);
}

function readTexts(slot: Slot, user: Mine, now: Version): Texts | undefined {
  const mine = readChecked(user.source, user.version);
  const base = mine && readChecked(slot.staged, slot.entry.staged);
  const current = base && readChecked(slot.file, now);
  return mine && base && current && { mine, base, current };
}

function readChecked(file: fs.PathLike, { kind, sha256 }: Version): Buffer | undefined {
  const stat = lstat(file);
  if (kind !== 'file' || !stat?.isFile() || stat.size > MERGE_BYTES) return undefined;
  const bytes = fs.readFileSync(file);
  return digestOf(bytes) === sha256 ? bytes : undefined;
}

export async function matchesIndex(context: RepoContext, { entry }: Slot): Promise<boolean> {
  if (entry.rawPath !== undefined) return false;
  const status = await readStatus(context, [entry.path]).catch(() => undefined);
  return status?.every(({ unstaged }) => unstaged === '.') ?? false;
}
