import { HookdError } from '../../../system/errors.js';
import { quoteWord } from '../../../runners/shell-words.js';

export type Value =
  | undefined
  | null
  | boolean
  | number
  | string
  | Words
  | readonly Value[]
  | { readonly [key: string]: Value };

export type Scope = Readonly<Record<string, Value>>;

/** A filter, test or function. */
export interface Operation {
  /** The names of its arguments after the first, where they are given by name. */
  parameters?: readonly string[];
  run?(...args: Value[]): Value;
  /** For those whose second argument is a test of `#`, each item in turn. */
  each?(items: readonly Value[], test: (item: Value) => boolean): Value;
}

/** A text that is several words to a shell, such as `files`. */
export class Words {
  readonly words: readonly string[];
  readonly #quoted: boolean;

  /** `quoted` is whether it has its quotes even where no shell reads it. */
  constructor(words: readonly string[], quoted = false) {
    this.words = words;
    this.#quoted = quoted;
  }

  map(change: (word: string) => string): Words {
    return new Words(this.words.map(change), this.#quoted);
  }

  toString(): string {
    return (this.#quoted ? this.words.map(quoteWord) : this.words).join(' ');
  }
}

export function textOf(value: Value): string {
  if (value === undefined) throw new HookdError('a value is missing.');
  if (Array.isArray(value)) return `[${value.map(textOf).join(', ')}]`;
  if (value === null) return '';
  return typeof value === 'object' && !(value instanceof Words)
    ? JSON.stringify(value)
    : String(value);
}

export function listOf(value: Value): readonly Value[] {
  if (Array.isArray(value)) return value as Value[];
  throw new HookdError(`\`${textOf(value)}\` is not a list.`);
}

export function isTrue(value: Value): boolean {
  if (value instanceof Words) return value.words.length > 0;
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

export function areEqual(a: Value, b: Value): boolean {
  const plain = (value: Value): Value => (value instanceof Words ? String(value) : value);
  return JSON.stringify(plain(a)) === JSON.stringify(plain(b));
}

export function includes(whole: Value, part: Value): boolean {
  if (Array.isArray(whole)) return whole.some((item: Value) => areEqual(item, part));
  return textOf(whole).includes(textOf(part));
}
