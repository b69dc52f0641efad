import fs from 'node:fs';

export const TERMINAL = '/dev/tty';

/** Whether this process has a controlling terminal. */
export function hasTerminal(): boolean {
  try {
    fs.closeSync(fs.openSync(TERMINAL, 'r'));
    return true;
  } catch {
    return false;
  }
}
