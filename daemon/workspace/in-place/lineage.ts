// What built-in fixes made of what. Unlike the work of other programs, this is known for certain.
import { LRUCache } from 'lru-cache';

import type { Version } from '../disk/version.js';

const LONGEST_CHAIN = 64;
const origins = new LRUCache<string, string>({ max: 4096 });

export function noteOrigin(fixedDigest: string, originDigest: string): void {
  origins.set(fixedDigest, originDigest);
}

/** Whether built-in fixes alone lead from `origin` to `version`. */
export function isFixOf(version: Version, origin: Version): boolean {
  let digest = version.sha256;
  for (let step = 0; digest !== undefined && step < LONGEST_CHAIN; step++) {
    digest = origins.get(digest);
    if (digest !== undefined && digest === origin.sha256) return true;
  }
  return false;
}
