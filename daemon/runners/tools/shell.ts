import path from 'node:path';

const SHELLS = new Set(['sh', 'bash', 'dash']);

// Words that a shell runs itself, or that mean something else than the program of that name.
const SHELL_WORDS = new Set(
  `. : alias break case cd command continue do done echo elif else esac eval exec exit export false
  fi for function getopts hash if kill let local printf pwd read readonly return select set shift
  source test then time times trap true type ulimit umask unalias unset until wait while`.split(
    /\s+/,
  ),
);

// One word in which nothing expands: plain characters, escapes and quoted text.
const WORD = /((?:[\w@%+=:,./\u0080-\uffff-]|\\[^\n]|'[^']*'|"[^"$`\\]*")+)(?:[ \t]+|$)/y;
const QUOTING = /\\(.)|'([^']*)'|"([^"]*)"/gs;
const ALL_ARGUMENTS = /[ \t]+"\$(?:@|\{@\})"$/;

/**
 * The command that `sh -c SCRIPT` runs, when the script is one program and its literal arguments,
 * perhaps followed by `"$@"`. Anything else is returned as it came.
 */
export function simpleCommand(argv: readonly string[]): string[] {
  const [shell = '', flag = '', script, , ...parameters] = argv;
  if (script === undefined || !SHELLS.has(path.basename(shell)) || !/^-[eu]*c$/.test(flag)) {
    return [...argv];
  }
  const line = script.replace(/^[ \t\n]+|(?<![\\ \t\n])[ \t\n]+$/g, '');
  const literal = line.replace(ALL_ARGUMENTS, '');
  const words = splitWords(literal) ?? [];
  if (words[0] === 'exec') words.shift();
  const [program] = words;
  if (!program || SHELL_WORDS.has(program) || /^-|=/.test(program)) return [...argv];
  return literal === line ? words : [...words, ...parameters];
}

function splitWords(line: string): string[] | undefined {
  const words: string[] = [];
  WORD.lastIndex = 0;
  while (WORD.lastIndex < line.length) {
    const word = WORD.exec(line)?.[1];
    if (word === undefined) return undefined;
    words.push(word.replace(QUOTING, '$1$2$3'));
  }
  return words;
}
