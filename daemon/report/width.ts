import { createRequire } from 'node:module';
import { stripVTControlCharacters } from 'node:util';

/** The columns that text takes on a terminal. The library is slow to load and to run, and most text is plain. */
export function widthOf(text: string): number {
  const bare = text.includes('\x1b') ? stripVTControlCharacters(text) : text;
  if (/^[ -~]*$/.test(bare)) return bare.length;
  const library = createRequire(import.meta.url)('string-width') as typeof import('string-width');
  return library.default(bare);
}
