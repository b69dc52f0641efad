// A tracked path is bytes, and need not be UTF-8.

import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { isMissing } from '../../system/errors.js';

/** A path relative to the root, in a form that JSON can hold. */
export interface Name {
  path: string;
  /** The exact bytes in base64, when they are not UTF-8. */
  rawPath?: string;
}

export function nameFrom(bytes: Buffer): Name {
  return { path: bytes.toString(), ...(!isUtf8(bytes) && { rawPath: bytes.toString('base64') }) };
}

export function bytesOf({ path, rawPath }: Name): Buffer {
  return rawPath === undefined ? Buffer.from(path) : Buffer.from(rawPath, 'base64');
}

export function locate(root: string, name: Name): Buffer {
  return Buffer.concat([Buffer.from(`${root}/`), bytesOf(name)]);
}

/** The folders above `name`, outermost first. */
export function ancestorsOf(name: Name): Name[] {
  const bytes = bytesOf(name);
  const ancestors: Name[] = [];
  for (let at = bytes.indexOf('/'); at >= 0; at = bytes.indexOf('/', at + 1)) {
    ancestors.push(nameFrom(bytes.subarray(0, at)));
  }
  return ancestors;
}

/**
 * The ancestors of `name` that are not folders. `blocker` is the first of them if a file or
 * symlink has its place: then nothing may be read or written at `name`.
 */
export function wayTo(root: string, name: Name): { missing: Name[]; blocker?: Name } {
  const ancestors = ancestorsOf(name);
  for (const [depth, ancestor] of ancestors.entries()) {
    const stat = lstat(locate(root, ancestor));
    if (!stat?.isDirectory()) return { missing: ancestors.slice(depth), blocker: stat && ancestor };
  }
  return { missing: [] };
}

/** Undefined only when nothing is there: a file that cannot be examined must not pass for absent. */
export function lstat(file: fs.PathLike): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false });
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}
