import type { Permit } from '../config/model.js';
import type { Services } from './services.js';

/** A permit, and the function that ends whatever was started under it. */
export function issuePermit(
  { residents }: Services,
  granted: Permit['granted'],
): { permit: Permit; revoke: () => Promise<void> } {
  const cleanUps: (() => Promise<void>)[] = [];
  return {
    permit: {
      granted,
      defer: (cleanUp) => void cleanUps.push(cleanUp),
      again: residents !== undefined,
    },
    revoke: async () =>
      void (await Promise.allSettled(cleanUps.splice(0).map((cleanUp) => cleanUp()))),
  };
}
