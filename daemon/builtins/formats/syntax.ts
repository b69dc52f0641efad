// What the checkers of every format share.

import { LIMITS } from '../../system/limits.js';
import { UnsupportedInput, type InputFile } from '../input-file.js';
import { fromUtf8, positionOf, type Position } from '../lines.js';
import type { Report } from '../report.js';

/** The text is not valid in its format. */
export class Malformed extends Error {
  /** Where in the decoded text. */
  readonly index: number;

  constructor(message: string, index: number) {
    super(message);
    this.index = index;
  }
}

export interface Fault extends Position {
  message: string;
  cause?: Malformed;
}

/** Run a checker on the text, and give what it objects to. */
export function findFault(text: string, check: (text: string) => unknown): Fault | undefined {
  try {
    check(text);
    return undefined;
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    return { message: error.message, cause: error, ...positionOf(text, error.index) };
  }
}

/** Fail the hook with this line of output, and show an editor the place. */
export function reportFault(report: Report, file: InputFile, fault: Fault, output: string): void {
  const { message, line, column } = fault;
  report.fail(`${output}\n`, { path: file.path, message, line, column });
}

/** The file's text, or else undefined and a failure that names the first bad line. */
export function failUnlessUtf8(
  file: InputFile,
  report: Report,
  limit?: number,
): string | undefined {
  const bytes = file.text(limit);
  const text = fromUtf8(bytes);
  if (text !== undefined) return text;
  const buffer = Buffer.from(bytes, 'latin1');
  const differs = Buffer.from(buffer.toString()).findIndex((byte, index) => byte !== buffer[index]);
  const { line } = positionOf(bytes, differs);
  const message = 'not valid UTF-8';
  report.fail(`${file.path}:${line}: ${message}\n`, { path: file.path, message, line });
  return undefined;
}

/** Python gives up somewhat deeper, at a depth that depends on its version. */
export function checkDepth(depth: number): void {
  if (depth > LIMITS.builtinDepth) {
    throw new UnsupportedInput(`it is nested over ${LIMITS.builtinDepth} levels deep`);
  }
}

/** Where a match of the sticky pattern that starts at `index` ends, or -1. */
export function endOfMatch(pattern: RegExp, text: string, index: number): number {
  pattern.lastIndex = index;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

/** Python refuses to read a decimal integer of more digits. */
export const LONGEST_INTEGER = 4300;

/** Text as Python reads it from a file opened in text mode. */
export function unifyNewlines(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

export function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(text);
}

export function isRealDate(year: number, month: number, day: number): boolean {
  // The calendar repeats every 400 years, and Date misreads the first hundred.
  const date = new Date(Date.UTC(year + 400, month - 1, day));
  return year > 0 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
}

export function sticky(source: string): RegExp {
  return new RegExp(source, 'y');
}
