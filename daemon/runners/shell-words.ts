/** A word in the form that a POSIX shell reads back as that very word. */
export function quoteWord(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : singleQuoted(word);
}

export function singleQuoted(text: string): string {
  return `'${insideSingleQuotes(text)}'`;
}

export function insideSingleQuotes(text: string): string {
  return text.replaceAll("'", "'\\''");
}

/** The words that a shell runs itself, or that mean something else than the program of that name. */
export const SHELL_WORDS: ReadonlySet<string> = new Set(
  `. : [ alias break case cd command continue do done echo elif else esac eval exec exit export false
  fi for function getopts hash if kill let local printf pwd read readonly return select set shift
  source test then time times trap true type ulimit umask unalias unset until wait while`.split(
    /\s+/,
  ),
);
