import { GIT_EVENTS } from '../git/events.js';
import { didYouMean } from '../system/suggest.js';

/** Where a config may have hooks of its own: a warning for a name that looks like a slip for git's. */
export function mistypedEvent(name: string): string | undefined {
  const isSuspect = !GIT_EVENTS.includes(name) && /^(pre|post|commit)/i.test(name);
  const hint = isSuspect && didYouMean(name, GIT_EVENTS);
  return hint ? `git never fires this hook.${hint}` : undefined;
}
