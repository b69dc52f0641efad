import type { Place } from '../document/place.js';

const PIECE = /([ \t\r\n]+)|\\([^])|'([^']*)'|"((?:[^"\\]|\\[^])*)"|([^ \t\r\n'"\\]+)/y;

/** Split a command as Python's `shlex` does, which unlike a shell gives `$'...'` no meaning. */
export function splitEntry(entry: string, place: Place): string[] {
  const words: string[] = [];
  let word: string | undefined;
  for (let at = 0; at < entry.length; at = PIECE.lastIndex) {
    PIECE.lastIndex = at;
    const match = PIECE.exec(entry);
    if (!match) {
      const problem = entry[at] === '\\' ? 'it ends in a backslash.' : 'a quote is never closed.';
      throw place.error(problem, 'Quote its words as you would in a shell.');
    }
    const [, space, escaped, single, double, plain] = match;
    if (space && word !== undefined) words.push(word);
    const text = escaped ?? single ?? plain ?? double?.replace(/\\(["\\])/g, '$1');
    word = text === undefined ? undefined : (word ?? '') + text;
  }
  return word === undefined ? words : [...words, word];
}
