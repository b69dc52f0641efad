import picomatch from 'picomatch';
import type { Pattern } from './filter.js';

export type GlobDialect =
  'globset' | 'globset-literal-separator' | 'gobwas' | 'doublestar' | 'picomatch';

/** Compile a glob. So far every dialect is approximated with picomatch. */
export function compileGlob(
  text: string,
  dialect: GlobDialect,
  options: { ignoreCase?: boolean; emptyAlternates?: boolean } = {},
): Pattern {
  const bash = dialect === 'globset' || dialect === 'gobwas';
  const glob =
    dialect === 'picomatch' && !text.includes('/') ? text.replace(/^(!(?!\())?/, '$1**/') : text;
  return { text, regex: picomatch.makeRe(glob, { dot: true, bash, nocase: options.ignoreCase }) };
}
