// The layouts are in gitformat-pack(5). Damage shows as an exception, or as a wrong id.

import fs from 'node:fs';
import { inflateSync } from 'node:zlib';
import { reading, type Read } from '../../system/reading.js';

const INDEX_HEADER = 'ff744f6300000002';
const FANOUT_END = 8 + 256 * 4;
const OFFSET_DELTA = 6;
const ID_DELTA = 7;
/** Beyond these, git itself is quicker. */
const MOST_PACKS = 16;
const DEEPEST_DELTA = 50;

export function readPacked(folder: string, id: string, largest: number): Buffer | undefined {
  const wanted = Buffer.from(id, 'hex');
  for (const name of fs
    .readdirSync(folder)
    .filter((file) => file.endsWith('.idx'))
    .slice(0, MOST_PACKS)) {
    const offset = reading(`${folder}/${name}`, (read) => offsetOf(read, wanted));
    if (offset === undefined) continue;
    return reading(`${folder}/${name.replace(/idx$/, 'pack')}`, (read) =>
      unpack(read, offset, largest, 0),
    );
  }
  return undefined;
}

function offsetOf(read: Read, id: Buffer): number | undefined {
  const head = read(0, FANOUT_END);
  if (head.toString('hex', 0, 8) !== INDEX_HEADER) return undefined;
  const upTo = (byte: number): number => (byte < 0 ? 0 : head.readUInt32BE(8 + 4 * byte));
  const offsets = FANOUT_END + upTo(255) * (id.length + 4);
  for (let [low, high] = [upTo(id.readUInt8() - 1), upTo(id.readUInt8())]; low < high;) {
    const middle = (low + high) >>> 1;
    const order = id.compare(read(FANOUT_END + middle * id.length, id.length));
    if (order < 0) high = middle;
    else if (order > 0) low = middle + 1;
    else {
      const offset = read(offsets + 4 * middle, 4).readUInt32BE();
      return offset < 2 ** 31
        ? offset
        : Number(read(offsets + 4 * upTo(255) + 8 * (offset - 2 ** 31), 8).readBigUInt64BE());
    }
  }
  return undefined;
}

function unpack(read: Read, offset: number, largest: number, depth: number): Buffer | undefined {
  const head = read(offset, 32);
  let at = 0;
  let byte = head.readUInt8(at++);
  const kind = (byte >> 4) & 7;
  let size = byte & 15;
  for (let scale = 16; byte & 128; scale *= 128) {
    size += ((byte = head.readUInt8(at++)) & 127) * scale;
  }
  if (size > largest || kind === ID_DELTA || depth > DEEPEST_DELTA) return undefined;
  let distance = -1;
  for (byte = kind === OFFSET_DELTA ? 128 : 0; byte & 128;) {
    distance = (distance + 1) * 128 + ((byte = head.readUInt8(at++)) & 127);
  }

  // Deflating never adds more than this, and inflating stops at the end of its stream.
  const data = inflateSync(read(offset + at, size + (size >> 3) + 64), {
    maxOutputLength: largest,
  });
  if (kind !== OFFSET_DELTA) return data;
  const base = unpack(read, offset - distance, largest, depth + 1);
  return base && applyDelta(base, data, largest);
}

function applyDelta(base: Buffer, delta: Buffer, largest: number): Buffer | undefined {
  let at = 0;
  // The sizes before and after.
  for (let left = 2; left > 0;) if (delta.readUInt8(at++) < 128) left--;
  const parts: Buffer[] = [];
  for (let total = 0; at < delta.length; total += parts.at(-1)?.length ?? 0) {
    if (total > largest) return undefined;
    const command = delta.readUInt8(at++);
    const operand = (firstBit: number, bytes: number): number => {
      let value = 0;
      for (let n = 0; n < bytes; n++) {
        if (command & (1 << (firstBit + n))) value += delta.readUInt8(at++) * 256 ** n;
      }
      return value;
    };
    if (command < 128) parts.push(delta.subarray(at, (at += command)));
    else {
      const start = operand(0, 4);
      parts.push(base.subarray(start, start + (operand(4, 3) || 0x10000)));
    }
  }
  return Buffer.concat(parts);
}
