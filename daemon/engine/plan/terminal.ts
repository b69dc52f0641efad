import path from 'node:path';
import type { RunContext } from '../../system/context.js';
import { findExecutable, isCompiled } from '../../system/executables.js';
import { textIfReadable } from '../../system/reading.js';
import { TERMINAL } from '../../system/process/terminal.js';

const SCRIPT_BYTES = 256 * 1024;

/** The run must move to the caller's process. Nothing has been run or hidden. */
export class NeedsTerminal extends Error {}

/**
 * Whether a command, or a script that it names, opens the terminal. Steps that are asked about
 * together can share `seen`, since many start the same program.
 */
export function needsTerminal(
  context: RunContext,
  words: readonly string[],
  seen = new Map<string, boolean>(),
): boolean {
  if (words.some((word) => word.includes(TERMINAL))) return true;
  const [program = ''] = words;
  // Splitting again finds the scripts that a shell line names.
  const named = words
    .flatMap((word) => word.split(/[\s;&|'"()]+/))
    .filter((word) => /[./]/.test(word));
  const key = [program, context.cwd, context.env.PATH].join('\0');
  if (!seen.has(key)) {
    const file = findExecutable(context, program);
    seen.set(key, file !== undefined && opensTerminal(file));
  }
  return (
    seen.get(key) ||
    named.slice(0, 20).some((name) => opensTerminal(path.resolve(context.cwd, name)))
  );
}

function opensTerminal(file: string): boolean {
  return !isCompiled(file) && textIfReadable(file, SCRIPT_BYTES).includes(TERMINAL);
}
