import fs from 'node:fs';
import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { digestOf } from '../../system/digest.js';
import { errorMessage, HookdError, isMissing } from '../../system/errors.js';
import { flush } from '../disk/flush.js';
import { dropKept, keep, type Kept } from '../kept/versions.js';

/**
 * Change the file `name`, relative to the root, from `before` to `after`. Resolves to false, with
 * nothing written, if it holds anything else. It is written in place, so that its mode, owner and
 * links stay, and a copy of `before` is kept until that has succeeded.
 */
export async function writeFix(
  { repo }: RepoContext,
  name: string,
  before: Uint8Array,
  after: Uint8Array,
): Promise<boolean> {
  const file = path.resolve(repo.root, name);
  let spare: Kept | undefined;
  let damaged = false;
  let descriptor: number | undefined;
  try {
    const mode = fs.statSync(file).mode & 0o7777;
    const version = { kind: 'file', mode, sha256: digestOf(before) } as const;
    const source = Buffer.from(before.buffer, before.byteOffset, before.byteLength);
    spare = await keep(
      repo,
      { path: path.relative(repo.root, file) },
      { source, version },
      'unfixed',
    );

    descriptor = fs.openSync(file, 'r+');
    if (!fs.readFileSync(descriptor).equals(before)) return false;
    damaged = true;
    try {
      overwrite(descriptor, after);
    } catch (error) {
      overwrite(descriptor, before);
      damaged = false;
      throw error;
    }
    await flush([file]);
    damaged = false;
    return true;
  } catch (error) {
    if (isMissing(error)) return false;
    const state = damaged ? `Its former content is kept in ${spare?.file}.` : 'It is unchanged.';
    throw new HookdError(`Could not write the fix to ${name}: ${errorMessage(error)}`, {
      remedy: `${state} Check that it can be written and that the disk has room.`,
      cause: error,
    });
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
    if (spare && !damaged) dropKept(repo, spare);
  }
}

// Cutting the file last keeps its blocks, so that the old content fits again on a full disk.
function overwrite(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) {
    at += fs.writeSync(descriptor, bytes, at, bytes.length - at, at);
  }
  fs.ftruncateSync(descriptor, bytes.length);
}
