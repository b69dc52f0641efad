// A program that cannot be read is not shown to be the real tool, so these give nothing instead of failing.

import fs from 'node:fs';
import { textIfReadable } from '../../../system/reading.js';

// More than any script that an installer writes, and less than a native program of the same name.
const LARGEST_TEXT_BYTES = 256 * 1024;

/** The text of a script or of a settings file. Empty if there is none to read. */
export function readText(file: string): string {
  return textIfReadable(file, LARGEST_TEXT_BYTES);
}

export function namesIfReadable(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}

/** The path with all links followed. Empty if it leads nowhere. */
export function realPathOf(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return '';
  }
}
