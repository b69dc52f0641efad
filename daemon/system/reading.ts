import fs from 'node:fs';
import { statOrNothing } from './inputs.js';

/** Gives fewer bytes at the end of the file. */
export type Read = (position: number, length: number) => Buffer;

/** Call `use` with a way to read parts of a file. */
export function reading<T>(file: string, use: (read: Read, size: number) => T): T {
  const descriptor = fs.openSync(file, 'r');
  try {
    const read: Read = (position, length) => {
      const buffer = Buffer.allocUnsafe(length);
      return buffer.subarray(0, fs.readSync(descriptor, buffer, 0, length, position));
    };
    return use(read, fs.fstatSync(descriptor).size);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** A small file's bytes, sooner than `readFileSync` gives them, if its size is still the one given. */
export function readSized(file: string, size: number): Buffer {
  const buffer = Buffer.allocUnsafe(size + 1);
  const descriptor = fs.openSync(file, 'r');
  try {
    const isAsSaid = fs.readSync(descriptor, buffer, 0, size + 1, 0) === size;
    return isAsSaid ? buffer.subarray(0, size) : fs.readFileSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** The text of a regular file. Empty if there is none, or if it has more than `mostBytes`. */
export function textIfPresent(file: string, mostBytes = Infinity): string {
  const stat = statOrNothing(file);
  return stat?.isFile() && stat.size <= mostBytes ? fs.readFileSync(file, 'utf8') : '';
}

/** The same, and empty too if the file cannot be read. */
export function textIfReadable(file: string, mostBytes?: number): string {
  try {
    return textIfPresent(file, mostBytes);
  } catch {
    return '';
  }
}

/** The names in a folder. None if there is no such folder. */
export function namesIn(folder: string): string[] {
  return statOrNothing(folder)?.isDirectory() ? fs.readdirSync(folder) : [];
}
