import type { Finding } from './findings.js';

export type Complaint = Omit<Finding, 'path'>;

/** What one step makes of a file's content. */
export interface Verdict {
  complaints: Complaint[];
  fixed?: Buffer;
}

export type Judge = (content: Buffer) => Promise<Verdict>;

/** For a fixer that says nothing itself: points at the first line that it would change. */
export function complaintAboutFix(name: string, before: Buffer, after: Buffer): Complaint {
  const [old, changed] = [before, after].map((bytes) => bytes.toString().split('\n')) as [
    string[],
    string[],
  ];
  const first = old.findIndex((line, index) => line !== changed[index]);
  return { message: `${name} would change this file.`, line: first < 0 ? old.length : first + 1 };
}

/** For a failure whose output names no place in the usual way. */
export function complaintAboutFailure(name: string, output: string): Complaint {
  const message = output.trim().slice(0, 2000) || `${name} failed.`;
  const [, line, column] = /[ (](\d+):(\d+)[:)]/.exec(message) ?? [];
  return { message, line: Number(line) || undefined, column: Number(column) || undefined };
}
