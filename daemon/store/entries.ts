import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { RunContext } from '../system/context.js';
import { digestOf } from '../system/digest.js';
import { errorCode, errorMessage, HookdError } from '../system/errors.js';
import { statOrNothing } from '../system/inputs.js';
import { acquireLock, tryLock } from '../system/lock.js';
import { namesIn } from '../system/reading.js';
import { hookdFolders } from './folders.js';
import { shareWork } from './shared-work.js';

// An entry is `<cache>/<kind>/<key>/`, holding a record and the folder that the record names.
// The record is written last, so an entry is complete or absent. Each attempt builds in a folder
// of its own, since environments cannot be moved and an installer may outlive a killed hookd.

const FORMAT = 1;
const RECORD = 'entry.json';
const USE_GRAIN_MS = 60 * 60 * 1000;

const KINDS = ['clones', 'environments', 'toolchains', 'probes', 'evaluations'] as const;
export type EntryKind = (typeof KINDS)[number];

export interface Entry<Data> {
  /** The entry as a whole: what to measure or remove. */
  path: string;
  /** What was built. */
  folder: string;
  data: Data;
  /** To within an hour. */
  lastUsed: Date;
}

export interface EntrySpec<Data> {
  path: string;
  /** What is being made, as in "Waiting for another hookd to finish with ...". */
  title: string;
  isUsable?(entry: Entry<Data>): boolean;
  /** Fill the empty `folder`, and return what to record about it. */
  build(context: RunContext, folder: string): Promise<Data>;
}

type Caller = Pick<RunContext, 'env'>;

/** The entry, built first if it is absent or unusable. Starts no process when it is ready. */
export async function ensureEntry<Data>(
  context: RunContext,
  spec: EntrySpec<Data>,
): Promise<Entry<Data>> {
  const entry = usableEntry(spec);
  if (!entry) return shareWork(context, spec.path, (shared) => buildUnderLock(shared, spec));
  markUsed(entry);
  return entry;
}

export function entryPath(context: Caller, kind: EntryKind, key: string): string {
  return path.join(hookdFolders(context.env).cache, kind, key);
}

/** A key that a person can recognise by `label`, and that differs whenever `identity` does. */
export function entryKey(label: string, identity: unknown): string {
  const digest = digestOf(JSON.stringify(identity));
  return `${label.replace(/[^\w-]+/g, '_').slice(0, 24)}-${digest.slice(0, 16)}`;
}

export function readEntry<Data>(at: string): Entry<Data> | undefined {
  const file = path.join(at, RECORD);
  try {
    const lastUsed = statOrNothing(file)?.mtime;
    if (!lastUsed) return undefined;
    const { format, build, data } = JSON.parse(fs.readFileSync(file, 'utf8'));
    const folder = path.join(at, build);
    const complete = format === FORMAT && data && fs.existsSync(folder);
    return complete ? { path: at, folder, data, lastUsed } : undefined;
  } catch {
    return undefined; // A damaged record is as good as none: the entry is built again.
  }
}

export function markUsed(entry: Entry<unknown>): void {
  const now = new Date();
  if (now.getTime() - entry.lastUsed.getTime() < USE_GRAIN_MS) return;
  // A read-only cache, as in a CI image, still serves.
  fs.utimes(path.join(entry.path, RECORD), now, now, () => {});
}

export function listEntries<Data>(context: Caller, kind: EntryKind): Entry<Data>[] {
  return entriesIn(entryPath(context, kind, ''));
}

export function entriesIn<Data>(folder: string): Entry<Data>[] {
  return entryPaths(folder).flatMap((at) => readEntry<Data>(at) ?? []);
}

/** Remove an entry, given its `path`. False if it is being built just now, and so was left. */
export async function removeEntry(at: string): Promise<boolean> {
  const lock = tryLock(`${at}.lock`);
  if (!lock) return false;
  try {
    await erase(at);
    return true;
  } finally {
    lock.release();
  }
}

/** Remove what killed installs left behind. Returns how many there were. */
export async function removeUnfinished(context: Caller): Promise<number> {
  let removed = 0;
  for (const at of KINDS.flatMap((kind) => entryPaths(entryPath(context, kind, '')))) {
    if (!fs.existsSync(path.join(at, RECORD)) && (await removeEntry(at))) removed++;
  }
  return removed;
}

function entryPaths(folder: string): string[] {
  const names = namesIn(folder).sort();
  return names.filter((name) => !name.includes('.lock')).map((name) => path.join(folder, name));
}

function usableEntry<Data>(spec: EntrySpec<Data>): Entry<Data> | undefined {
  const entry = readEntry<Data>(spec.path);
  return entry && (spec.isUsable?.(entry) ?? true) ? entry : undefined;
}

const UNWRITABLE = new Set(['EACCES', 'EPERM', 'EROFS', 'ENOSPC', 'EDQUOT', 'ENOTDIR']);

async function buildUnderLock<Data>(
  context: RunContext,
  spec: EntrySpec<Data>,
): Promise<Entry<Data>> {
  try {
    const lock = await acquireLock(`${spec.path}.lock`, {
      signal: context.signal,
      onWait: ({ pid }) => {
        const message = `Waiting for another hookd (pid ${pid}) to finish with ${spec.title}.`;
        context.notify({ level: 'info', message });
      },
    });
    try {
      return usableEntry(spec) ?? (await build(context, spec));
    } finally {
      lock.release();
    }
  } catch (error) {
    if (!UNWRITABLE.has(errorCode(error) ?? '')) throw error;
    throw new HookdError(`Could not store ${spec.title}: ${errorMessage(error)}`, {
      remedy: 'Make room there, correct its permissions, or set HOOKD_HOME to another folder.',
      cause: error,
    });
  }
}

async function build<Data>(context: RunContext, spec: EntrySpec<Data>): Promise<Entry<Data>> {
  await erase(spec.path);
  const name = randomBytes(3).toString('hex');
  const folder = path.join(spec.path, name);
  const record = path.join(spec.path, RECORD);
  try {
    fs.mkdirSync(folder, { recursive: true });
    const data = await spec.build(context, folder);
    fs.writeFileSync(`${record}.draft`, JSON.stringify({ format: FORMAT, build: name, data }));
    fs.renameSync(`${record}.draft`, record);
    return { path: spec.path, folder, data, lastUsed: new Date() };
  } catch (error) {
    await erase(spec.path);
    throw error;
  }
}

async function erase(at: string): Promise<void> {
  fs.rmSync(path.join(at, RECORD), { force: true });
  await removeTree(at);
}

/** `rm -rf`, also through the read-only folders that Go's module cache is made of. */
export async function removeTree(folder: string): Promise<void> {
  const options = { recursive: true, force: true, maxRetries: 3 };
  try {
    await fs.promises.rm(folder, options);
  } catch (error) {
    if (errorCode(error) !== 'EACCES') throw error;
    for (const item of fs.readdirSync(folder, { recursive: true, withFileTypes: true })) {
      if (item.isDirectory()) fs.chmodSync(path.join(item.parentPath, item.name), 0o700);
    }
    await fs.promises.rm(folder, options);
  }
}
