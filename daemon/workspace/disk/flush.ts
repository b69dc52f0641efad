import fs from 'node:fs';
import { errorCode } from '../../system/errors.js';

const OPEN_AT_ONCE = 64;

// Gone since, not ours to read, or on a system that cannot flush a folder.
const UNFLUSHABLE = new Set('ENOENT ENOTDIR EACCES EPERM EISDIR EINVAL ENOTSUP EBADF'.split(' '));

/** Wait until these files and folders are on disk. Asked together, they share the disk's writes. */
export async function flush(targets: readonly fs.PathLike[]): Promise<void> {
  for (let at = 0; at < targets.length; at += OPEN_AT_ONCE) {
    await Promise.all(targets.slice(at, at + OPEN_AT_ONCE).map(flushOne));
  }
}

async function flushOne(target: fs.PathLike): Promise<void> {
  let descriptor: number | undefined;
  try {
    // Windows flushes only what is open for writing.
    const opened = (descriptor = fs.openSync(target, process.platform === 'win32' ? 'r+' : 'r'));
    await new Promise<void>((resolve, reject) => {
      fs.fsync(opened, (error) => (error ? reject(error) : resolve()));
    });
  } catch (error) {
    if (!UNFLUSHABLE.has(errorCode(error) ?? '')) throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
