import fs from 'node:fs';
import path from 'node:path';
import { hookdFolders } from '../store/folders.js';
import type { Environment } from '../system/context.js';
import { errorCode, HookdError } from '../system/errors.js';
import { lstatOrNothing } from '../system/inputs.js';
import { PACKAGE_ROOT } from '../system/installation.js';
import { lockHolder } from '../system/lock.js';

export interface Address {
  socket: string;
  /** `socket` is a Windows named pipe, and no file. */
  isPipe: boolean;
  /** Held by the daemon that owns the socket. */
  lock: string;
  /** Exists between the spawning of a daemon and its bid for the lock. */
  starting: string;
  log: string;
}

/**
 * One daemon per state folder and installed copy of hookd, so two versions never meet.
 * The socket is in /tmp because its name must be short, and the same from any terminal or GUI.
 */
export function daemonAddress(env: Environment, platform = process.platform): Address {
  const { state } = hookdFolders(env);
  const name = String(hash(`${path.resolve(state)}\n${PACKAGE_ROOT}`));
  const lock = path.join(state, 'daemons', name);
  const isPipe = platform === 'win32';
  return {
    // Anybody may create a pipe, so its name has a random part that only the owner can read.
    socket: isPipe
      ? `\\\\.\\pipe\\hookd-${name}-${lockHolder(lock)?.token ?? ''}`
      : `/tmp/hookd-${process.getuid?.()}/${name}.sock`,
    isPipe,
    lock,
    starting: path.join(state, 'starting'),
    log: path.join(state, 'logs', 'hookd.log'),
  };
}

/** Why the socket's folder cannot be trusted, if it exists and cannot. */
export function socketFolderProblem({ socket, isPipe }: Address): HookdError | undefined {
  if (isPipe) return undefined;
  const folder = path.dirname(socket);
  const stat = lstatOrNothing(folder);
  if (!stat) return undefined;
  if (!stat.isDirectory() || stat.uid !== process.getuid?.()) {
    return new HookdError(`${folder} is not a folder of yours, so the daemon cannot use it.`, {
      remedy: `Remove it: sudo rm -r ${folder}`,
    });
  }
  if ((stat.mode & 0o077) === 0) return undefined;
  return new HookdError(`${folder} is open to other users, so the daemon cannot use it.`, {
    remedy: `Remove it: rm -r ${folder}`,
  });
}

/** Whether a socket is there that only we can have made. */
export function hasOwnSocket(address: Address): boolean {
  if (address.isPipe) return lockHolder(address.lock) !== undefined;
  return fs.existsSync(address.socket) && !socketFolderProblem(address);
}

export function makeSocketFolder(address: Address): void {
  if (address.isPipe) return;
  const folder = path.dirname(address.socket);
  try {
    fs.mkdirSync(folder, { mode: 0o700 });
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
  // Nobody else can have put anything in a folder of ours that they could only read.
  const stat = fs.lstatSync(folder);
  if (stat.isDirectory() && stat.uid === process.getuid?.() && (stat.mode & 0o022) === 0) {
    fs.chmodSync(folder, 0o700);
  }
  const problem = socketFolderProblem(address);
  if (problem) throw problem;
}

/** What a process sees at a folder and at the root. It differs across containers and sandboxes. */
export function viewOf(cwd: string): string {
  return [cwd, '/']
    .map((folder) => fs.statSync(folder, { bigint: true }))
    .map(({ dev, ino }) => `${dev}:${ino}`)
    .join(' ');
}

// shim/relay.pl computes the same, with no library and within a double's 53 bits.
function hash(text: string): number {
  return Buffer.from(text).reduce((sum, byte) => (sum * 61 + byte) % 140737488355213, 0);
}
