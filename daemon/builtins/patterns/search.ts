// What prek's pattern hooks share.

import { UsageError } from '../../system/errors.js';
import type { Arguments } from '../arguments.js';
import { fromUtf8, replaceable, toBytes } from '../lines.js';
import { compileRustRegex, type RustRegex } from './rust-regex.js';

// Each valid sequence of two to four bytes, or else one stray byte.
const NON_ASCII =
  /(?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|(?:[\xe1-\xec\xee\xef]|\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]|([\x80-\xff])/g;

export function compilePattern(source: string, args: Arguments): RustRegex {
  const flags = (args.has('--ignore-case') ? 'i' : '') + (args.has('--multiline') ? 'ms' : '');
  return compileRustRegex(source, flags);
}

/** A search for the earliest match of any of the hook's patterns. */
export function anyPattern(args: Arguments): (text: string) => RegExpExecArray | undefined {
  if (args.positional.length === 0) throw new UsageError('`args` must give at least one pattern');
  const regexes = args.positional.map((source) => compilePattern(source, args).regex);
  return (text) => {
    let first: RegExpExecArray | undefined;
    for (const regex of regexes) {
      regex.lastIndex = 0;
      const match = regex.exec(text);
      if (match && match.index < (first?.index ?? Infinity)) first = match;
    }
    return first;
  };
}

export function withoutEnding(line: string): string {
  return line.replace(/\r?\n$|\r$/, '');
}

/** Decode UTF-8, keeping each stray byte as half a surrogate pair so that `restore` can undo it. */
export function decodeLosslessly(bytes: string): string {
  return (
    fromUtf8(bytes) ??
    replaceable(bytes).replace(NON_ASCII, (sequence, stray?: string) =>
      stray ? String.fromCharCode(0xdc00 + stray.charCodeAt(0)) : (fromUtf8(sequence) as string),
    )
  );
}

export function restore(text: string): string {
  return replaceable(text).replace(
    /[^\0-\x7f\udc80-\udcff]+|([\udc80-\udcff])/gu,
    (run, stray?: string) =>
      stray ? String.fromCharCode(stray.charCodeAt(0) - 0xdc00) : toBytes(run),
  );
}
