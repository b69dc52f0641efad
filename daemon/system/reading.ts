import fs from 'node:fs';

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
