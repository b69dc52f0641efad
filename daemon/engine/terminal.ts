import path from 'node:path';
import type { RunContext } from '../system/context.js';
import { findExecutable } from '../system/executables.js';
import { statOrNothing } from '../system/inputs.js';
import { reading } from '../system/reading.js';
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
  const stat = statOrNothing(file);
  if (!stat?.isFile() || stat.size > SCRIPT_BYTES) return false;
  try {
    return reading(
      file,
      (read) => !read(0, 64).includes(0) && read(0, stat.size).includes(TERMINAL),
    );
  } catch {
    return false;
  }
}
