import fs from 'node:fs';
import { isMissing } from '../../system/errors.js';

/** Undefined if the file is missing or is not JSON. */
export function readJson<T>(file: string): T | undefined {
  try {
    return (JSON.parse(fs.readFileSync(file, 'utf8')) as T | null) ?? undefined;
  } catch (error) {
    if (error instanceof SyntaxError || isMissing(error)) return undefined;
    throw error;
  }
}
