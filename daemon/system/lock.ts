import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, isMissing } from './errors.js';
import { statOrNothing } from './inputs.js';
import { processBirth, UNKNOWN_BIRTH } from './process-tree.js';

// A lock is a folder holding one empty file, named after its holder. Renaming a folder succeeds
// only onto nothing or an empty folder, and a dead holder's file has a name nobody else will use,
// so neither taking a lock nor breaking a stale one can race.

const POLL_MS = 20;
const HEARTBEAT_MS = 2000;
/** A holder in another container or on another host is known to live only by its heartbeat. */
const SILENCE_MS = 30_000;

export interface Lock {
  /** Unique to this holding of the lock. */
  readonly token: string;
  release(): void;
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
  options: { signal?: AbortSignal; onWait?: (holder: LockHolder) => void; token?: string } = {},
): Promise<Lock> {
  for (let told = false; ; await sleep(POLL_MS)) {
    options.signal?.throwIfAborted();
    const lock = tryLock(folder, options.token);
    if (lock) return lock;
    const holder = told ? undefined : lockHolder(folder);
    if (holder) {
      options.onWait?.(holder);
      told = true;
    }
  }
}

/** Take the lock unless a living process has it. `earlier` is the token of a holding to resume. */
export function tryLock(folder: string, earlier?: string): Lock | undefined {
  for (const token of tokensIn(folder)) {
    if (isAlive(folder, token)) return undefined;
    fs.rmSync(path.join(folder, token), { force: true });
  }
  const token = earlier ?? `${ownName()}-${randomBytes(6).toString('hex')}`;
  const draft = `${folder}.${token}`;
  fs.mkdirSync(draft, { recursive: true });
  try {
    fs.writeFileSync(path.join(draft, token), '');
    // Windows does not rename onto an empty folder.
    if (process.platform === 'win32') quietly(() => fs.rmdirSync(folder));
    fs.renameSync(draft, folder);
  } catch (error) {
    fs.rmSync(draft, { recursive: true, force: true });
    const code = errorCode(error);
    if (code === 'ENOTEMPTY' || code === 'EEXIST' || tokensIn(folder).length > 0) return undefined;
    throw error;
  }
  const file = path.join(folder, token);
  const beat = (): void => quietly(() => fs.utimesSync(file, new Date(), new Date()));
  const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  return {
    token,
    release() {
      clearInterval(heartbeat);
      quietly(() => fs.unlinkSync(file));
      quietly(() => fs.rmdirSync(folder));
    },
  };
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
function quietly(action: () => unknown): void {
  try {
    action();
  } catch {
    return;
  }
}
