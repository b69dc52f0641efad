const PRINTABLE_LINE = /^#!([\t-\r -~]*)$/;

// A word of a POSIX shell line: bare characters, escapes and quoted runs, in any order.
const WORD = /(?:[^ \t\r\n\\'"]|\\[^]|'[^']*'|"(?:[^"\\]|\\[^])*")+/g;
const QUOTING = /\\([^])|'([^']*)'|"((?:[^"\\]|\\[^])*)"/g;

/**
 * The command that a script's `#!` line names, less a leading `/usr/bin/env`, as the `identify`
 * package reads it. Empty if there is none. `head` is the start of the file.
 */
export function parseShebang(head: Buffer): string[] {
  if (head.toString('latin1', 0, 2) !== '#!') return [];
  const [first = '', ...rest] = head.toString('latin1').split('\n');
  const words = wordsOf(first) ?? [];
  if (words[0] === '/usr/bin/env') words.splice(0, words[1] === '-S' ? 2 : 1);
  return words.length === 1 && words[0] === 'nix-shell' ? [nixInterpreter(rest)] : words;
}

/** nix-shell takes its options from further `#!` lines, where the last `-i` names the program. */
function nixInterpreter(lines: string[]): string {
  let interpreter = 'nix-shell';
  for (const line of lines) {
    const words = wordsOf(line);
    if (!words) break;
    interpreter = words.findLast((_, index) => words[index - 1] === '-i') ?? interpreter;
  }
  return interpreter;
}

// The shlex package is not used: it also reads Bash's $'...', which identify does not.
function wordsOf(line: string): string[] | undefined {
  const text = PRINTABLE_LINE.exec(line)?.[1]?.trim();
  if (text === undefined) return undefined;
  const unbalanced = /[\\'"]/.test(text.replace(WORD, ''));
  return unbalanced ? text.split(/\s+/) : (text.match(WORD) ?? []).map(unquote);
}

function unquote(word: string): string {
  return word.replace(
    QUOTING,
    (_, escaped?: string, single?: string, double = '') =>
      escaped ?? single ?? double.replace(/\\([\\"])/g, '$1'),
  );
}
