import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import * as tar from 'tar';
import { errorMessage, HookdError } from '../../system/errors.js';

export interface Checksums {
  /** Subresource integrity: `sha512-` and base 64. */
  integrity?: string;
  /** SHA-1 in hexadecimal, which is all that old packages and some mirrors have. */
  shasum?: string;
}

/** Refuse an archive that is not the one published, is damaged, or points outside its folder. */
export async function checkArchive(file: string, checksums: Checksums): Promise<void> {
  const name = path.basename(file);
  await checkSum(file, checksums);
  let stray: string | undefined;
  const onReadEntry = (entry: tar.ReadEntry): void => {
    if (pointsOutside(entry)) stray ??= entry.path;
  };
  await tar.list({ file, strict: true, onReadEntry }).catch((error: unknown) => {
    throw new HookdError(`${name} is damaged: ${errorMessage(error)}`, { cause: error });
  });
  if (stray) throw new HookdError(`in ${name}, \`${stray}\` points outside the archive's folder.`);
}

/** Unpack a checked archive, less the one folder at its top. */
export async function unpack(file: string, folder: string): Promise<void> {
  fs.mkdirSync(folder, { recursive: true });
  const options = { file, cwd: folder, strip: 1, strict: true, preserveOwner: false };
  await tar.extract(options).catch((error: unknown) => {
    const message = `${path.basename(file)} could not be unpacked: ${errorMessage(error)}`;
    throw new HookdError(message, { cause: error });
  });
}

async function checkSum(file: string, { integrity = '', shasum }: Checksums): Promise<void> {
  const name = path.basename(file);
  const [, algorithm = 'sha1', digest] =
    /\b(sha(?:512|384|256|1))-([\w+/=]+)/.exec(integrity) ?? [];
  const expected = digest ? Buffer.from(digest, 'base64').toString('hex') : shasum;
  if (!expected) throw new HookdError(`the registry gives no checksum for ${name}.`);
  const hash = createHash(algorithm);
  await pipeline(fs.createReadStream(file), hash);
  if (hash.digest('hex') !== expected) {
    throw new HookdError(`${name} does not match the checksum that the registry gives.`);
  }
}

function pointsOutside({ path: name, type, linkpath }: tar.ReadEntry): boolean {
  const climbs = (text: string): boolean => path.isAbsolute(text) || text.split('/').includes('..');
  if (climbs(name)) return true;
  if (!linkpath) return false;
  if (type !== 'SymbolicLink') return climbs(linkpath);
  const from = path.dirname(name.slice(name.indexOf('/') + 1));
  return path.isAbsolute(linkpath) || climbs(path.join(from, linkpath));
}
