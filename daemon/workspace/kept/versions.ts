// Versions of files that are not in the work tree, and that somebody may still want.

import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { digestOf } from '../../system/digest.js';
import { errorCode } from '../../system/errors.js';
import { statOrNothing } from '../../system/inputs.js';
import { namesIn } from '../../system/reading.js';
import { flush } from '../disk/flush.js';
import { readJson } from '../disk/json.js';
import { placeOf, remove, type Worktree } from '../layout.js';
import type { Name } from '../disk/names.js';
import { versionAt, type Version } from '../disk/version.js';

const NOTE_VERSION = 1;
const DAY_MS = 24 * 3600 * 1000;
const BACKUP_DAYS = 14;

export const REASONS = {
  unstaged: 'your unstaged changes, which conflict with a later change',
  fix: 'a change made while hooks ran, which conflicts with your unstaged changes',
  checkout: 'what git checked out, which conflicts with your unstaged changes',
  save: 'a version that was replaced while the file was put back',
  unfixed: 'the file before a fix that was interrupted',
  rerun: 'what the file held when a run was interrupted, which may be a save of yours',
  replaced: 'what `hookd recover` replaced',
  journal: 'a journal that could not be read',
  backup: `a spare copy of an earlier version, deleted after ${BACKUP_DAYS} days`,
} as const;

export type Reason = keyof typeof REASONS;

interface Note extends Name {
  version: number;
  created: string;
  reason: Reason;
  content: Version;
}

export interface Kept extends Note {
  id: string;
  /** The copy itself. A symlink is kept as a file that holds its target. */
  file: string;
}

/** Keep `source`, a path or the bytes themselves, as a version of `name`. The same version is kept only once. */
export async function keep(
  worktree: Worktree,
  name: Name,
  { source, version }: { source: string | Buffer; version: Version },
  reason: Reason,
): Promise<Kept> {
  const identity = [name.rawPath ?? name.path, reason, version.sha256 ?? randomBytes(8)];
  const id = digestOf(JSON.stringify(identity)).slice(0, 10);
  const note: Note = {
    version: NOTE_VERSION,
    created: new Date().toISOString(),
    ...{ path: name.path, rawPath: name.rawPath, reason, content: version },
  };
  const kept = describe(worktree, id, note);
  const [folder, noteFile] = [path.dirname(kept.file), noteOf(worktree, id)];
  const keptFolder = placeOf(worktree, 'kept');
  fs.mkdirSync(keptFolder, { recursive: true });
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  // The note comes first, so that whatever is moved here is listed.
  fs.writeFileSync(`${noteFile}.new`, JSON.stringify(note, null, 2), { mode: 0o600 });
  fs.renameSync(`${noteFile}.new`, noteFile);
  if (version.sha256) copy(source, kept.file);
  else move(source, kept.file);
  const content = version.sha256 ? [kept.file] : [];
  await flush([...content, noteFile, folder, keptFolder, path.dirname(keptFolder)]);
  if (reason !== 'backup') remove(placeOf(worktree, 'reminded'));
  return kept;
}

function copy(source: string | Buffer, to: string): void {
  const draft = path.join(path.dirname(to), '.hookd-draft');
  remove(draft);
  if (typeof source === 'string') versionAt(source, draft);
  else fs.writeFileSync(draft, source, { mode: 0o600 });
  fs.renameSync(draft, to);
}

export function move(source: fs.PathLike, to: string): void {
  try {
    fs.renameSync(source, to);
  } catch (error) {
    if (errorCode(error) !== 'EXDEV') throw error;
    fs.cpSync(String(source), to, { recursive: true, verbatimSymlinks: true });
    remove(source);
  }
}

/** Oldest first. */
export function listKept(worktree: Worktree): Kept[] {
  const folder = placeOf(worktree, 'kept');
  const names = namesIn(folder);
  return names
    .filter((name) => name.endsWith('.json'))
    .flatMap((name) => {
      const note = readJson<Note>(path.join(folder, name));
      const readable = note?.version === NOTE_VERSION;
      return readable ? [describe(worktree, path.basename(name, '.json'), note)] : [];
    })
    .filter(({ file }) => fs.existsSync(file))
    .sort((a, b) => a.created.localeCompare(b.created));
}

export function dropKept(worktree: Worktree, { id, file }: Kept): void {
  remove(path.dirname(file));
  remove(noteOf(worktree, id));
}

/** Once a day, or at once when `now`: name what is kept, and delete spare copies that are old. */
export function remindOfKept({ repo, notify }: RepoContext, now: boolean): void {
  if (!fs.existsSync(placeOf(repo, 'kept'))) return;
  const stamp = placeOf(repo, 'reminded');
  if (!now && Date.now() - (statOrNothing(stamp)?.mtimeMs ?? 0) < DAY_MS) return;
  const lines = [];
  for (const kept of listKept(repo)) {
    if (kept.reason !== 'backup') lines.push(`  ${kept.path}: ${kept.file}`);
    else if (Date.now() - Date.parse(kept.created) > BACKUP_DAYS * DAY_MS) dropKept(repo, kept);
  }
  if (lines.length > 0) {
    const heading =
      'Other versions of these files are kept. `hookd recover` restores or drops them.';
    notify({ level: 'warning', message: [heading, ...lines].join('\n') });
  }
  try {
    fs.writeFileSync(stamp, '');
  } catch {
    // The reminder comes again.
  }
}

function describe(worktree: Worktree, id: string, note: Note): Kept {
  // Bytes that are not UTF-8 grow when replaced, and the name could become too long.
  const name = note.rawPath === undefined ? path.basename(note.path) : 'content';
  return { ...note, id, file: path.join(placeOf(worktree, 'kept'), id, name) };
}

function noteOf(worktree: Worktree, id: string): string {
  return path.join(placeOf(worktree, 'kept'), `${id}.json`);
}
