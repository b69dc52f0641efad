// Helpers for byte strings: see InputFile.

import { isUtf8 } from 'node:buffer';
import { LIMITS } from '../system/limits.js';
import { UnsupportedInput, type InputFile } from './input-file.js';

/** What Python strips from bytes by default. */
export const ASCII_SPACE = ' \t\n\r\v\f';

export interface Position {
  line: number;
  column: number;
}

/** Lines with their `\n`. */
export function splitLines(text: string): string[] {
  const lines: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = text.indexOf('\n', start) + 1 || text.length;
    lines.push(text.slice(start, end));
  }
  return lines;
}

/** Visit each line with its `\n`, in a file of any size. Stops, giving true, when `visit` does. */
export function someLine(
  file: InputFile,
  visit: (line: string, number: number) => boolean,
): boolean {
  let number = 0;
  for (const block of file.blocks()) {
    for (const line of splitLines(block)) if (visit(line, ++number)) return true;
  }
  return false;
}

/** Whether a pattern that stays within one line matches anywhere: the quick look of most hooks. */
export function contains(file: InputFile, pattern: RegExp): boolean {
  for (const block of file.blocks()) if (pattern.test(block)) return true;
  return false;
}

/** The content with each line, `\n` included, replaced. Undefined when none changes. */
export function mapLines(
  file: InputFile,
  change: (line: string, number: number) => string,
): string | undefined {
  let number = 0;
  let unchanged = 0;
  let result: string | undefined;
  for (const block of file.blocks()) {
    const after = splitLines(block)
      .map((line) => change(line, ++number))
      .join('');
    if (result === undefined && after === block) unchanged += block.length;
    else result = (result ?? file.text().slice(0, unchanged)) + after;
  }
  return result;
}

/**
 * The text, if it is short enough for a global `replace`. That lists all its matches first, and a
 * list too long for the runtime ends the whole process, not only the worker.
 */
export function replaceable(text: string): string {
  if (text.length <= LIMITS.builtinParseBytes) return text;
  throw new UnsupportedInput(
    `over ${LIMITS.builtinParseBytes >> 20} MiB of it must be rewritten at once`,
  );
}

/** A regex would take quadratic time on a long run of these characters in mid-line. */
export function stripEnd(text: string, characters = ASCII_SPACE): string {
  let end = text.length;
  while (end > 0 && characters.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

export function positionOf(text: string, index: number): Position {
  let line = 1;
  let start = 0;
  for (let end; (end = text.indexOf('\n', start)) >= 0 && end < index; start = end + 1) line++;
  return { line, column: index - start + 1 };
}

export function firstDifference(before: string, after: string): Position {
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  return positionOf(before, same);
}

/** Only ASCII letters change, as with Python's bytes. */
export function asciiLower(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

export function compareBytes(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}

/** Python's order for text, which differs from JavaScript's beyond U+FFFF. */
export function compareCodePoints(left: string, right: string): number {
  let at = 0;
  while (at < left.length && left.codePointAt(at) === right.codePointAt(at)) at++;
  return (left.codePointAt(at) ?? -1) - (right.codePointAt(at) ?? -1);
}

export function toBytes(text: string): string {
  return Buffer.from(text).toString('latin1');
}

/** Undefined when the bytes are not UTF-8. A byte-order mark is kept. */
export function fromUtf8(bytes: string): string | undefined {
  if (!/[\x80-\xff]/.test(bytes)) return bytes;
  const buffer = Buffer.from(bytes, 'latin1');
  return isUtf8(buffer) ? buffer.toString() : undefined;
}

/** UTF-16 counts as binary: an edit made as if it were UTF-8 would corrupt it. */
export function looksBinary(file: InputFile): boolean {
  return /^\xff\xfe|^\xfe\xff|\0/.test(file.slice(0, 8192));
}
