import path from 'node:path';
import type { RunContext } from '../system/context.js';
import { findExecutable, isCompiled } from '../system/executables.js';
import { textIfReadable } from '../system/reading.js';
import { TERMINAL } from '../system/terminal.js';

const SCRIPT_BYTES = 256 * 1024;

/** The run must move to the caller's process. Nothing has been run or hidden. */
export class NeedsTerminal extends Error {}

/** Whether a command, or a script that it names, opens the terminal. */
export function needsTerminal(context: RunContext, words: readonly string[]): boolean {
  if (words.some((word) => word.includes(TERMINAL))) return true;
  const [program = ''] = words;
  // Splitting again finds the scripts that a shell line names.
  const named = words
    .flatMap((word) => word.split(/[\s;&|'"()]+/))
    .filter((word) => /[./]/.test(word));
  const files = [
    findExecutable(context, program),
    ...named.slice(0, 20).map((name) => path.resolve(context.cwd, name)),
  ];
  return files.some((file) => file !== undefined && opensTerminal(file));
}

function opensTerminal(file: string): boolean {
  return !isCompiled(file) && textIfReadable(file, SCRIPT_BYTES).includes(TERMINAL);
}
