import type { Pattern } from './filter.js';
import { doublestarSource } from './globs/doublestar.js';
import { globsetSource } from './globs/globset.js';
import { gobwasSource } from './globs/gobwas.js';
import { picomatchSource } from './globs/picomatch.js';

export interface GlobOptions {
  ignoreCase?: boolean;
  /** For globset: whether `a{,b}` matches `a`. In the other dialects it always does. */
  emptyAlternates?: boolean;
}

/** Each is named after the library that defines it, and gives the source of a regex. */
const DIALECTS = {
  /** Rust's globset: `*` crosses folders. */
  globset: (text, options) => globsetSource(text, { ...options, literalSeparator: false }),
  /** The same, but only `**` crosses folders. */
  'globset-literal-separator': (text, options) =>
    globsetSource(text, { ...options, literalSeparator: true }),
  /** Go's gobwas/glob with no separators: `*` and `**` are the same, and cross folders. */
  gobwas: gobwasSource,
  /** Go's doublestar: only `**` as a whole segment crosses folders. */
  doublestar: doublestarSource,
  /** picomatch with dot files. A glob with no slash is matched against the base name. */
  picomatch: picomatchSource,
} satisfies Record<string, (text: string, options: GlobOptions) => string>;

export type GlobDialect = keyof typeof DIALECTS;

/** A pattern for whole, slash-separated paths. Throws a HookdError if the glob is invalid. */
export function compileGlob(
  text: string,
  dialect: GlobDialect,
  options: GlobOptions = {},
): Pattern {
  const { ignoreCase = false } = options;
  const source = DIALECTS[dialect](ignoreCase ? text.toLowerCase() : text, options);
  // picomatch writes for the older syntax, which allows any character to be escaped.
  const flags = (ignoreCase ? 'i' : '') + (dialect === 'picomatch' ? '' : 'su');
  return { text, regex: new RegExp(source, flags) };
}
