import { enclosureBetween } from '../runners/shell-syntax.js';
import { insideSingleQuotes, quoteWord } from '../runners/shell-words.js';
import { HookdError } from '../system/errors.js';

/**
 * Replace the placeholders in a POSIX shell line with words that stay text, also inside the
 * user's own quotes. A placeholder that has its quotes to itself becomes separate words.
 * `placeholder` must be global. Where `wordsFor` gives undefined, the match is left as it is.
 */
export function fillShellLine(
  line: string,
  placeholder: RegExp,
  wordsFor: (match: RegExpExecArray) => readonly string[] | undefined,
): string {
  let result = '';
  let from = 0;
  for (const match of line.matchAll(placeholder)) {
    const words = wordsFor(match);
    if (!words) continue;
    const end = match.index + match[0].length;
    result +=
      line.slice(from, match.index) + render(line.slice(0, match.index), line.slice(end), words);
    from = end;
  }
  return result + line.slice(from);
}

function render(before: string, after: string, words: readonly string[]): string {
  const enclosure = enclosureBetween(before, after);
  if (!enclosure) {
    // A backslash just before would undo the first quote.
    return (/(?<!\\)(\\\\)*\\$/.test(before) ? '\n' : '') + words.map(quoteWord).join(' ');
  }
  const { kind, start, end } = enclosure;
  const [inside, rest] = [before.slice(start), after.slice(0, end - before.length)];
  const text = words.join(' ');
  switch (kind) {
    case 'comment':
      return '';
    case '`':
      return render(inside, rest, words).replace(/[\\`$]/g, '\\$&');
    case 'heredoc':
    case 'literal heredoc':
      if (text.includes('\n')) {
        throw new HookdError(`${JSON.stringify(text)} cannot be put in a here-document.`, {
          remedy: 'Rename the file.',
        });
      }
      return kind === 'heredoc' ? text.replace(/[\\`$]/g, '\\$&') : text;
  }
  const escape = ESCAPES[kind];
  if (runsNextWord(enclosure.precedingWords)) {
    const code = (part: string): string =>
      kind === '"' ? part.replace(/\\([\\"`$])/g, '$1') : part;
    return escape(render(code(inside), code(rest), words));
  }
  const close = kind.at(-1) as string;
  return inside === '' && rest === '' ? words.map(escape).join(`${close} ${kind}`) : escape(text);
}

const ESCAPES = {
  "'": insideSingleQuotes,
  '"': (text: string): string => text.replace(/[\\"`$]/g, '\\$&'),
  "$'": (text: string): string => `'${quoteWord(text)}$'`,
};

/** Whether the word after these is code for another shell. */
function runsNextWord(words: readonly string[]): boolean {
  const last = words.at(-1) ?? '';
  const hasShell = words.some((word) => /(?:^|\/)(?:ba|z|da|k)?sh$/.test(word));
  return last === 'eval' || (hasShell && /^-\w*c$/.test(last));
}
