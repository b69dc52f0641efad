import { Malformed } from '../syntax.js';
import type { Token } from './token.js';

/** A token that a `:` later on its line would turn into the start of a key. */
export interface Candidate {
  token: Token;
  lineStart: number;
  /** It lines up with the keys above it, so it can be nothing else. */
  required: boolean;
}

const LONGEST_KEY = 1024;

/** At most one candidate at the block level, and one inside each open bracket. */
export class Candidates {
  readonly #text: string;
  readonly #slots: (Candidate | undefined)[] = [undefined];

  constructor(text: string) {
    this.#text = text;
  }

  earliest(): Token | undefined {
    for (const slot of this.#slots) if (slot) return slot.token;
    return undefined;
  }

  openBracket(): void {
    this.#slots.push(undefined);
  }

  closeBracket(): void {
    this.#slots.pop();
  }

  /** Replace the innermost candidate, which has turned out not to be a key. */
  replace(candidate: Candidate | undefined, level = this.#slots.length - 1): void {
    const slot = this.#slots[level];
    if (slot?.required) throw new Malformed("expected ':' after this key", slot.token.at);
    this.#slots[level] = candidate;
  }

  /** The innermost candidate, for which a `:` has come. */
  take(): Candidate | undefined {
    const slot = this.#slots.pop();
    this.#slots.push(undefined);
    return slot;
  }

  clear(): void {
    this.#slots.fill(undefined);
  }

  /** Drop those on an earlier line, or too far back on this one. */
  expire(at: number, lineStart: number): void {
    for (let level = 0; level < this.#slots.length; level++) {
      const slot = this.#slots[level];
      if (!slot) continue;
      if (slot.lineStart === lineStart && !this.#isTooLong(slot.token.at, at)) return;
      this.replace(undefined, level);
    }
  }

  #isTooLong(start: number, end: number): boolean {
    const units = end - start;
    if (units <= LONGEST_KEY || units > 2 * LONGEST_KEY) return units > LONGEST_KEY;
    const pairs = this.#text.slice(start, end).match(/[\uDC00-\uDFFF]/g)?.length ?? 0;
    return units - pairs > LONGEST_KEY;
  }
}
