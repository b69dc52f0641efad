import fs from 'node:fs';
import path from 'node:path';
import { isMissing } from '../../system/errors.js';
import { isFresh, stampOf, statOrNothing } from '../../system/inputs.js';
import { RecentMap } from '../../system/recent-map.js';
import type { RepoContext } from '../repository.js';
import { compareTrees, treeOfIndex } from './staged.js';

// The index changes before every commit, so an answer from `git ls-files` could never be reused.
// Skipping through its entries here takes a fraction of the time that starting git would.
// The layout is in gitformat-index(5).

const HEADER_BYTES = 12;
const STAT_BYTES = 40;
const EXTENDED_FLAG = 0x4000;
const LENGTH_MASK = 0xfff;

/** From this size it is quicker still to compare the index's tree with the last one seen. */
const LARGE_BYTES = 64 * 1024;
const MOST_CHANGES = 200;

const SPARE_BYTES = 8 * 1024 * 1024;

let spare = Buffer.alloc(0);
const known = new RecentMap<{ stamp?: string; tree?: string; paths: string[] }>(256);

/** The paths in the index, outside the root folder, that have one of these base names. */
export function trackedBelowRoot(context: RepoContext, names: readonly string[]): string[] {
  const stat = names.length > 0 ? statOrNothing(context.indexFile) : undefined;
  if (!stat) return [];
  const key = [context.indexFile, ...names].join('\0');
  const cached = known.get(key);
  if (cached?.stamp === stampOf(stat)) return cached.paths;

  const tree = stat.size > LARGE_BYTES ? treeOfIndex(context) : undefined;
  const changes =
    tree && cached?.tree && compareTrees(context.repo, cached.tree, tree, MOST_CHANGES);
  const isUnchanged =
    changes && !changes.some(({ path: file }) => names.some((name) => file.endsWith(`/${name}`)));
  const paths = cached && isUnchanged ? cached.paths : scanIndex(context, names);
  known.set(key, { stamp: isFresh(stat) ? undefined : stampOf(stat), tree, paths });
  return paths;
}

function scanIndex(context: RepoContext, names: readonly string[]): string[] {
  const idBytes = context.repo.objectFormat === 'sha256' ? 32 : 20;
  const endings = names.map((name) => Buffer.from(`/${name}`));
  const { paths, sharedId } = scan(context.indexFile, idBytes, endings);
  if (sharedId) {
    // A split index. Entries that it has deleted from the shared one may still be listed.
    const shared = path.join(context.repo.gitDir, `sharedindex.${sharedId}`);
    paths.push(...scan(shared, idBytes, endings).paths);
  }
  return [...new Set(paths)].sort();
}

function scan(
  file: string,
  idBytes: number,
  endings: readonly Buffer[],
): { paths: string[]; sharedId?: string } {
  const index = readIfPresent(file);
  const paths: string[] = [];
  if (index.length < HEADER_BYTES || index.toString('latin1', 0, 4) !== 'DIRC') return { paths };
  const compressed = index.readUInt32BE(4) === 4;
  const view = new DataView(index.buffer, index.byteOffset, index.length);
  const flagsAt = STAT_BYTES + idBytes;
  const size = index.length;
  const lastBytes = new Uint8Array(256);
  for (const ending of endings) lastBytes[ending.at(-1) ?? 0] = 1;
  let name = Buffer.allocUnsafe(compressed ? LENGTH_MASK + 1 : 0);
  let length = 0;
  let at = HEADER_BYTES;

  for (let left = index.readUInt32BE(8); left > 0 && at + flagsAt + 2 < size; left--) {
    const flags = view.getUint16(at + flagsAt);
    let start = at + flagsAt + (flags & EXTENDED_FLAG ? 4 : 2);
    let kept = 0;
    if (compressed) {
      // A name is the one before it, less this many bytes, plus what follows.
      let dropped = (index[start] ?? 0) & 0x7f;
      while ((index[start++] ?? 0) & 0x80) {
        dropped = ((dropped + 1) << 7) | ((index[start] ?? 0) & 0x7f);
      }
      kept = Math.max(0, length - dropped);
    }
    length = flags & LENGTH_MASK;
    if (length === LENGTH_MASK) length = kept + Math.max(0, index.indexOf(0, start) - start);
    const end = start + Math.max(0, length - kept);
    if (compressed) {
      if (length > name.length) name = Buffer.concat([name], length);
      for (let from = start, to = kept; from < end;) name[to++] = index[from++] ?? 0;
      if (lastBytes[name[length - 1] ?? 0] && endsWithAny(name, 0, length, endings)) {
        paths.push(name.toString('utf8', 0, length));
      }
    } else if (lastBytes[index[end - 1] ?? 0] && endsWithAny(index, start, end, endings)) {
      paths.push(index.toString('utf8', start, end));
    }
    at = compressed ? end + 1 : at + ((end - at + 8) & ~7);
  }
  return { paths, sharedId: sharedIndexId(index, at, idBytes) };
}

function endsWithAny(
  bytes: Buffer,
  start: number,
  end: number,
  endings: readonly Buffer[],
): boolean {
  for (const ending of endings) {
    let left = ending.length;
    if (end - start <= left) continue;
    for (let at = end - 1; left > 0 && bytes[at] === ending[left - 1]; at--) left--;
    if (left === 0) return true;
  }
  return false;
}

function sharedIndexId(index: Buffer, extensions: number, idBytes: number): string | undefined {
  for (let at = extensions; at + 8 + idBytes < index.length; at += 8 + index.readUInt32BE(at + 4)) {
    if (index.toString('latin1', at, at + 4) !== 'link') continue;
    return index.toString('hex', at + 8, at + 8 + idBytes);
  }
  return undefined;
}

/** Valid until the next call: fresh memory for every commit would cost more than the scan. */
function readIfPresent(file: string): Buffer {
  try {
    const descriptor = fs.openSync(file, 'r');
    try {
      const { size } = fs.fstatSync(descriptor);
      const buffer = size <= spare.length ? spare : Buffer.allocUnsafeSlow(size + (size >> 3));
      if (buffer.length <= SPARE_BYTES) spare = buffer;
      return buffer.subarray(0, fs.readSync(descriptor, buffer, 0, size, 0));
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (error) {
    if (isMissing(error)) return Buffer.alloc(0);
    throw error;
  }
}
