// This process's own controlling terminal.

import { spawn, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type { TerminalSize } from '../../../api-schema/common.js';
import type { RunContext } from '../context.js';
import { findPerl } from '../executables.js';
import { PACKAGE_ROOT } from '../installation.js';
import { CallerTerminal } from './caller-terminal.js';

export const TERMINAL = '/dev/tty';

type Caller = Pick<RunContext, 'cwd' | 'env' | 'signal'>;

export function hasTerminal(): boolean {
  try {
    fs.closeSync(fs.openSync(TERMINAL, 'r'));
    return true;
  } catch {
    return false;
  }
}

/** For programs to prompt on. Undefined if there is no terminal, or no Perl to reach it with. */
export function ownTerminal(caller: Caller): CallerTerminal | undefined {
  if (!hasTerminal() || !findPerl(caller)) return undefined;
  return new CallerTerminal(ownSize(), caller.signal, (socket) => startBridge(caller, socket));
}

/** Join the terminal to the program whose turn it is. The process ends when that turn does. */
export function startBridge(caller: Caller, socket: string): ChildProcess {
  const script = path.join(PACKAGE_ROOT, 'shim', 'terminal.pl');
  return spawn(findPerl(caller) ?? 'perl', [script, socket], { env: {}, stdio: 'ignore' }).on(
    'error',
    () => undefined, // The other end gives up waiting, and the prompt fails.
  );
}

function ownSize(): TerminalSize {
  const stream = [process.stdout, process.stderr].find(({ isTTY }) => isTTY);
  return { rows: stream?.rows || 24, columns: stream?.columns || 80 };
}
