import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, isMissing } from './errors.js';
import { statOrNothing } from './inputs.js';
import { processBirth, UNKNOWN_BIRTH } from './process/process-tree.js';

// A lock is a folder holding one empty file, named after its holder. Renaming a folder succeeds
// only onto nothing or an empty folder, and only one can rename a dead holder's file to its own
// name, so neither making a lock nor taking one over can race.

const FREE = 'free';
const POLL_MS = 20;
const HEARTBEAT_MS = 2000;
/** A holder in another container or on another host is known to live only by its heartbeat. */
const SILENCE_MS = 30_000;

export interface Lock {
  /** Unique to this holding of the lock. */
  readonly token: string;
  release(): void;
}

export interface LockOptions {
  /** That of a holding to resume. */
  token?: string;
  /** Leave the folder on release: making and removing one costs ten times what a rename does. */
  lasting?: boolean;
}

export interface LockHolder {
  token: string;
  pid: number;
  /** Whether that id is one of this host and pid namespace. */
  local: boolean;
}

/** Wait for the lock at `folder`. `onWait` is called once if somebody else has it. */
export async function acquireLock(
  folder: string,
  options: LockOptions & { signal?: AbortSignal; onWait?: (holder: LockHolder) => void } = {},
): Promise<Lock> {
  for (let told = false; ; await sleep(POLL_MS)) {
    options.signal?.throwIfAborted();
    const lock = tryLock(folder, options);
    if (lock) return lock;
    const holder = told ? undefined : lockHolder(folder);
    if (holder) {
      options.onWait?.(holder);
      told = true;
    }
  }
}

/** Take the lock unless a living process has it. */
export function tryLock(
  folder: string,
  { token: earlier, lasting }: LockOptions = {},
): Lock | undefined {
  const tokens = tokensIn(folder);
  if (tokens.some((name) => isAlive(folder, name))) return undefined;
  const token = earlier ?? `${ownName()}-${randomUUID().slice(-12)}`;
  const [former] = tokens.sort();
  if (!(former === undefined ? create(folder, token) : inherit(folder, former, token))) {
    return undefined;
  }

  const file = path.join(folder, token);
  const beat = (): unknown => quietly(() => fs.utimesSync(file, new Date(), new Date()));
  const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  return {
    token,
    release() {
      clearInterval(heartbeat);
      // Renaming can fail on a full disk, and a daemon that kept the lock would block every commit.
      if (lasting && quietly(() => fs.renameSync(file, path.join(folder, FREE)))) return;
      quietly(() => fs.unlinkSync(file));
      quietly(() => fs.rmdirSync(folder));
    },
  };
}

function create(folder: string, token: string): boolean {
  const draft = `${folder}.${token}`;
  fs.mkdirSync(draft, { recursive: true });
  try {
    fs.writeFileSync(path.join(draft, token), '');
    // Windows does not rename onto an empty folder.
    if (process.platform === 'win32') quietly(() => fs.rmdirSync(folder));
    fs.renameSync(draft, folder);
    return true;
  } catch (error) {
    fs.rmSync(draft, { recursive: true, force: true });
    const code = errorCode(error);
    if (code === 'ENOTEMPTY' || code === 'EEXIST' || tokensIn(folder).length > 0) return false;
    throw error;
  }
}

function inherit(folder: string, former: string, token: string): boolean {
  try {
    // The heartbeat comes first, or we could look dead from another host.
    fs.utimesSync(path.join(folder, former), new Date(), new Date());
    fs.renameSync(path.join(folder, former), path.join(folder, token));
    return true;
  } catch (error) {
    if (isMissing(error)) return false;
    // Another user's file in a shared repository may be removed, but not touched.
    fs.rmSync(path.join(folder, former), { force: true });
    return create(folder, token);
  }
}

/** The living process that has the lock, if any. */
export function lockHolder(folder: string): LockHolder | undefined {
  const token = tokensIn(folder).find((name) => isAlive(folder, name));
  if (token === undefined) return undefined;
  return { token, pid: Number.parseInt(token), local: token.split('-')[2] === processSpace() };
}

function tokensIn(folder: string): string[] {
  try {
    return fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  } catch (error) {
    if (isMissing(error)) return [];
    throw error;
  }
}

function isAlive(folder: string, token: string): boolean {
  if (token === FREE) return false;
  const [pid, birth, space] = token.split('-');
  if (space === processSpace()) {
    const current = processBirth(Number(pid));
    if (current === undefined) return false;
    if (current !== UNKNOWN_BIRTH) return current === birth;
  }
  const heartbeat = statOrNothing(path.join(folder, token))?.mtimeMs ?? 0;
  const booted = Date.now() - os.uptime() * 1000;
  // A local holder that is merely suspended keeps the lock; one from before a reboot does not.
  return heartbeat > (space === processSpace() ? booted : Date.now() - SILENCE_MS);
}

let name: string | undefined;
function ownName(): string {
  return (name ??= `${process.pid}-${processBirth(process.pid)}-${processSpace()}`);
}

let space: string | undefined;
/** Process ids mean something only within one host and pid namespace. */
function processSpace(): string {
  if (space === undefined) {
    const hash = createHash('sha256').update(os.hostname());
    quietly(() => hash.update(fs.readlinkSync('/proc/self/ns/pid')));
    space = hash.digest('hex').slice(0, 8);
  }
  return space;
}

// The lock's folder may have been deleted, or be taken by the next holder already.
function quietly(action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}
