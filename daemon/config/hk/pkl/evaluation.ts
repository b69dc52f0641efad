import fs from 'node:fs';
import { digestOf } from '../../../system/digest.js';
import { statOrNothing } from '../../../system/inputs.js';

/** What a module came to, with a digest of each file, folder and variable that it was made from. */
export interface Evaluation {
  value: unknown;
  paths: Record<string, string>;
  variables: Record<string, string>;
}

export function digestOfPath(file: string): string {
  const stat = statOrNothing(file);
  if (stat?.isDirectory()) return digestOf(fs.readdirSync(file).sort().join('/'));
  return stat?.isFile() ? digestOf(fs.readFileSync(file)) : 'absent';
}

export function digestOfVariable(value: string | undefined): string {
  return value === undefined ? 'absent' : digestOf(value);
}
