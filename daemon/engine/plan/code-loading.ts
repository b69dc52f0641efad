import type { CodeLoading } from '../../config/model.js';
import type { Services } from '../services.js';

/** A codeLoading, and the function that ends whatever was started under it. */
export function allowCodeLoading(
  { warmTools }: Services,
  isAllowed: CodeLoading['isAllowed'],
): { codeLoading: CodeLoading; revoke: () => Promise<void> } {
  const cleanUps: (() => Promise<void>)[] = [];
  return {
    codeLoading: {
      isAllowed,
      defer: (cleanUp) => void cleanUps.push(cleanUp),
      again: warmTools !== undefined,
    },
    revoke: async () =>
      void (await Promise.allSettled(cleanUps.splice(0).map((cleanUp) => cleanUp()))),
  };
}
