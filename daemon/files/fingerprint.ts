import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { lstatOrNothing } from '../system/inputs.js';

const CHUNK = Buffer.allocUnsafe(256 * 1024);

/** Stands for what git would record of a path: its kind, executable bit and content. */
export function fingerprint(file: string): string {
  const stat = lstatOrNothing(file);
  if (stat?.isSymbolicLink()) return `link ${fs.readlinkSync(file)}`;
  if (!stat?.isFile()) return stat ? 'other' : 'absent';
  const hash = createHash('sha256');
  const descriptor = fs.openSync(file, 'r');
  try {
    for (let count; (count = fs.readSync(descriptor, CHUNK)) > 0;) {
      hash.update(CHUNK.subarray(0, count));
    }
  } finally {
    fs.closeSync(descriptor);
  }
  return `${stat.mode & 0o100 ? 'executable' : 'file'} ${hash.digest('base64url')}`;
}
