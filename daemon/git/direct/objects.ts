// This folder reads git's own files, because starting git takes longer than the rest of a warm
// commit. It only reads, and whatever it does not understand is left for git to answer.

import { hash } from 'node:crypto';
import fs from 'node:fs';
import { inflateSync } from 'node:zlib';
import { readSized } from '../../system/reading.js';
import type { Repository } from '../repository.js';
import { readPacked } from './packs.js';

/** Larger objects are left to git, so that the daemon's thread is never held up. */
export const LARGEST_OBJECT = 1024 * 1024;

/** An object's content, checked against its id. Undefined if it is not simply to be had. */
export function readObject(repo: Repository, type: string, id: string): Buffer | undefined {
  try {
    const folder = `${repo.commonDir}/objects`;
    const content =
      readLoose(`${folder}/${id.slice(0, 2)}/${id.slice(2)}`) ??
      readPacked(`${folder}/pack`, id, LARGEST_OBJECT);
    return content && objectId(repo, type, content) === id ? content : undefined;
  } catch {
    return undefined;
  }
}

export function objectId(repo: Repository, type: string, content: Buffer): string {
  const header = Buffer.from(`${type} ${content.length}\0`);
  return hash(repo.objectFormat, Buffer.concat([header, content]));
}

function readLoose(file: string): Buffer | undefined {
  const size = fs.statSync(file, { throwIfNoEntry: false })?.size;
  if (size === undefined || size > LARGEST_OBJECT) return undefined;
  // Small chunks come from Node's pool, where the default would be fresh memory each time.
  const options = { maxOutputLength: LARGEST_OBJECT, chunkSize: Math.max(2048, 2 * size) };
  const bytes = inflateSync(readSized(file, size), options);
  return bytes.subarray(bytes.indexOf(0) + 1);
}
