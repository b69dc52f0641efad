import { createHash } from 'node:crypto';

/** SHA-256. Digests name things on disk, so what this gives must never change. */
export function digestOf(
  content: Uint8Array | string,
  encoding: 'hex' | 'base64url' = 'hex',
): string {
  return createHash('sha256').update(content).digest(encoding);
}
