import { parseShebang } from '../files/shebang.js';
import type { RunContext } from '../system/context.js';
import { findExecutable, isCompiled } from '../system/executables.js';
import { reading } from '../system/reading.js';

// An absolute path and at most one plain argument.
const KERNEL_READS_ALIKE = /^#![ \t]*\/\S+([ \t]+[^\s'"\\]+)?[ \t]*(\n|$)/;

export interface Command {
  argv: string[];
  /** Where its first word was found, if that has been looked up. */
  executable?: string;
}

/**
 * pre-commit reads a script's `#!` line itself, so it may hold several arguments, a name to look
 * up on PATH, or a carriage return. Where the kernel would do the same, `argv` is left as it is.
 */
export function throughShebang(context: RunContext, argv: readonly string[]): Command {
  const script = findExecutable(context, argv[0] ?? '');
  const head = script && !isCompiled(script) && headOf(script);
  const words = head && !KERNEL_READS_ALIKE.test(head.toString('latin1')) ? parseShebang(head) : [];
  if (!script || words.length === 0) return { argv: [...argv], executable: script };
  // `env -i` and `env NAME=value` are for env itself to read.
  if (/^-|=/.test(words[0] ?? '')) words.unshift('/usr/bin/env');
  return { argv: [...words, argv[0]?.includes('/') ? argv[0] : script, ...argv.slice(1)] };
}

function headOf(file: string): Buffer | undefined {
  try {
    return reading(file, (read) => read(0, 1024));
  } catch {
    return undefined; // A program may be executable without being readable.
  }
}
