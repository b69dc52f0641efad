import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { lstatOrNothing } from '../system/inputs.js';
import type { RepoContext, Repository } from './repository.js';
import type { StatusEntry } from './status.js';

// Quick ways to prove, with no git process, that a file has no unstaged change.
// False means only that git has to be asked.

const HASHED_BYTES = 1024 * 1024;

export function matchesEntry(context: RepoContext, entry: StatusEntry): boolean {
  const blob = blobOf(context, entry.path);
  return blob?.mode === entry.indexMode && blob.id.toString('hex') === entry.indexId;
}

/** For a path whose entry is not at hand: looks for the entry's bytes in the index file. */
export function matchesIndex(context: RepoContext, file: string): boolean {
  const blob = blobOf(context, file);
  if (!blob || !fs.existsSync(context.indexFile)) return false;
  // An entry ends with its object id, two bytes of flags that for a plain entry are just the
  // length of the name, and the name.
  const name = Buffer.from(`${file}\0`);
  const flags = Buffer.from([(name.length - 1) >> 8, (name.length - 1) & 0xff]);
  return fs.readFileSync(context.indexFile).includes(Buffer.concat([blob.id, flags, name]));
}

/** The id of a work tree file's bytes as they are, with no filter applied. */
export function workTreeId({ repo }: RepoContext, file: string): string {
  return idOf(repo, fs.readFileSync(path.join(repo.root, file))).toString('hex');
}

function idOf(repo: Repository, content: Buffer): Buffer {
  return createHash(repo.objectFormat).update(`blob ${content.length}\0`).update(content).digest();
}

function blobOf({ repo }: RepoContext, file: string): { id: Buffer; mode: string } | undefined {
  const absolute = path.join(repo.root, file);
  const stat = lstatOrNothing(absolute);
  if (!stat?.isFile() || stat.size > HASHED_BYTES) return undefined;
  return {
    id: idOf(repo, fs.readFileSync(absolute)),
    mode: stat.mode & 0o100 ? '100755' : '100644',
  };
}
