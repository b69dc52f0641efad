import fs from 'node:fs';
import { split } from 'shlex';
import type { RunContext } from '../system/context.js';
import { findExecutable } from '../system/executables.js';

const head = Buffer.alloc(1024);

/**
 * pre-commit reads a script's `#!` line itself, so it may hold several arguments, a name to look
 * up on PATH, or a carriage return. Where the kernel would do the same, `argv` is left as it is.
 */
export function throughShebang(context: RunContext, argv: readonly string[]): string[] {
  const script = findExecutable(context, argv[0] ?? '');
  const line = script && shebangOf(script);
  if (!line || /^[ \t]*\/\S+([ \t]+[^\s'"\\]+)?[ \t]*$/.test(line)) return [...argv];
  let words = splitWords(line.trim());
  if (words[0] === '/usr/bin/env') words = words.slice(words[1] === '-S' ? 2 : 1);
  // `env -i` and `env NAME=value` are for env itself to read.
  if (/^-|=/.test(words[0] ?? '')) words.unshift('/usr/bin/env');
  return [...words, script, ...argv.slice(1)];
}

function shebangOf(file: string): string | undefined {
  let descriptor;
  try {
    descriptor = fs.openSync(file, 'r');
    const length = fs.readSync(descriptor, head);
    return /^#!([^\n]*)/.exec(head.toString('utf8', 0, length))?.[1];
  } catch {
    return undefined; // A program may be executable without being readable.
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function splitWords(line: string): string[] {
  try {
    return split(line);
  } catch {
    return line.split(/\s+/);
  }
}
