import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../errors.js';

/** How long a process may clean up after SIGTERM before it is killed. */
const GRACE_MS = 1000;

/** Stop the process group that `pid` leads, and wait until nothing in it can write a file. */
export async function stopProcessGroup(pid: number, platform = process.platform): Promise<void> {
  if (platform === 'win32') {
    // Windows has neither groups nor signals.
    return new Promise((resolve) =>
      execFile('taskkill', ['/pid', String(pid), '/t', '/f'], () => resolve()),
    );
  }
  for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
    if (!sendSignal(-pid, signal)) return;
    const deadline = Date.now() + GRACE_MS;
    while (Date.now() < deadline) {
      await sleep(5);
      if (!sendSignal(-pid, 0)) return;
    }
  }
}

/** Returns whether there was a process to signal. A negative `pid` names a group. */
export function sendSignal(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

/**
 * Tells one process from a later one with the same id: its start time, where the system shows
 * it. Undefined when the process is gone, or dead and not yet reaped.
 */
export function processBirth(pid: number): string | undefined {
  try {
    const stat = fs.readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? undefined : fields[19];
  } catch {
    try {
      process.kill(pid, 0);
      return UNKNOWN_BIRTH;
    } catch (error) {
      return errorCode(error) === 'EPERM' ? UNKNOWN_BIRTH : undefined;
    }
  }
}

export const UNKNOWN_BIRTH = '0';

/** The values that a variable had when each of a process's ancestors started. Only Linux shows them. */
export function valuesInAncestors(pid: number, name: string): string[] {
  try {
    const parent = Number(
      /^PPid:\s+(\d+)/m.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1],
    );
    const variables = fs.readFileSync(`/proc/${parent}/environ`, 'utf8').split('\0');
    const own = variables
      .filter((entry) => entry.startsWith(`${name}=`))
      .map((entry) => entry.slice(name.length + 1));
    return [...own, ...valuesInAncestors(parent, name)];
  } catch {
    return [];
  }
}
