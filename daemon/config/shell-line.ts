import { HookdError } from '../system/errors.js';

/** What encloses a point in a shell line, and where it began. */
interface Enclosure {
  kind: "'" | '"' | "$'" | '`' | '(' | '#' | 'heredoc' | 'literal heredoc';
  start: number;
}

/** A quoted string after this is code for another shell. */
const RUNS_NEXT_WORD = /(\b(ba|z|da|k)?sh\b[^'"\n;|&]*\s-\w*c|\beval)\s+$/;
const HEREDOC = /^<<-?\s*(['"\\]?)([\w.-]+)['"]?/;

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

export function quoteWord(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : singleQuoted(word);
}

export function singleQuoted(text: string): string {
  return `'${ESCAPES["'"](text)}'`;
}

function render(before: string, after: string, words: readonly string[]): string {
  const { kind, start = 0 } = enclosureAt(before) ?? {};
  const inside = before.slice(start + (kind?.length ?? 0));
  const text = words.join(' ');
  switch (kind) {
    case undefined:
    case '(':
      // A backslash just before would undo the first quote.
      return (/(?<!\\)(\\\\)*\\$/.test(before) ? '\n' : '') + words.map(quoteWord).join(' ');
    case '#':
      return '';
    case '`':
      return render(inside, after, words).replace(/[\\`$]/g, '\\$&');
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
  if (RUNS_NEXT_WORD.test(before.slice(0, start))) {
    const code = (part: string): string =>
      kind === '"' ? part.replace(/\\([\\"`$])/g, '$1') : part;
    return escape(render(code(inside), code(after), words));
  }
  const close = kind.at(-1) as string;
  return inside === '' && after.startsWith(close)
    ? words.map(escape).join(`${close} ${kind}`)
    : escape(text);
}

const ESCAPES = {
  "'": (text: string): string => text.replaceAll("'", "'\\''"),
  '"': (text: string): string => text.replace(/[\\"`$]/g, '\\$&'),
  "$'": (text: string): string => `'${quoteWord(text)}$'`,
};

/** What encloses the end of `text`, if anything does. */
export function enclosureAt(text: string): Enclosure | undefined {
  const open: Enclosure[] = [];
  let heredoc: { kind: Enclosure['kind']; end: string } | undefined;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    const kind = open.at(-1)?.kind;
    const begin = (opened: Enclosure['kind']): void => void open.push({ kind: opened, start: at });
    const inHeredoc = kind === 'heredoc' || kind === 'literal heredoc';

    if (
      inHeredoc &&
      text[at - 1] === '\n' &&
      text.slice(at).replace(/^\t+/, '').startsWith(`${heredoc?.end}\n`)
    ) {
      open.pop();
      heredoc = undefined;
    } else if (kind === "'" || kind === '#' || kind === 'literal heredoc') {
      if (character === { "'": "'", '#': '\n', 'literal heredoc': '' }[kind]) open.pop();
    } else if (character === '\\') at++;
    else if (kind === "$'" || kind === '`') {
      if (character === kind.at(-1)) open.pop();
    } else if (character === '`') begin('`');
    else if (character === '(' && text[at - 1] === '$') begin('(');
    else if (kind === '"' || inHeredoc) {
      if (character === kind) open.pop();
    } else if (character === '$' && text[at + 1] === "'") {
      begin("$'");
      at++;
    } else if (character === "'" || character === '"' || character === '(') begin(character);
    else if (character === ')' && kind === '(') open.pop();
    else if (character === '#' && /^$|[\s;&|(]/.test(text[at - 1] ?? '')) begin('#');
    else if (character === '\n' && heredoc) begin(heredoc.kind);
    else if (character === '<' && text[at - 1] !== '<') {
      const [, quote, end] = HEREDOC.exec(text.slice(at)) ?? [];
      if (end) heredoc = { kind: quote ? 'literal heredoc' : 'heredoc', end };
    }
  }
  return open.at(-1);
}
