import { LRUCache } from 'lru-cache';
import { Inputs } from '../../system/inputs.js';
import type { Identity } from './pool.js';

// The cause may have been one odd file, and trying again costs no more than a cold run.
const COLD_MS = 10 * 60_000;

/** Why tools' processes could not be used again. A tool runs cold for as long as its reason holds. */
export class ColdReasons {
  readonly #reasons = new LRUCache<string, { reason: string; inputs: Inputs }>({
    max: 256,
    ttl: COLD_MS,
  });

  /** The reason holds until one of `files` changes, or the memory that tools may use. */
  add(
    identity: Identity,
    budgetBytes: number,
    reason: string,
    files: readonly string[] = [],
  ): void {
    const inputs = new Inputs();
    for (const file of files) inputs.watch(file);
    this.#reasons.set(keyOf(identity, budgetBytes), { reason, inputs });
  }

  find(identity: Identity, budgetBytes: number): string | undefined {
    const found = this.#reasons.get(keyOf(identity, budgetBytes));
    return found?.inputs.unchanged() ? found.reason : undefined;
  }
}

function keyOf({ key, signature, variant }: Identity, budgetBytes: number): string {
  return [key, signature, variant, budgetBytes].join();
}
