// No shell is involved. Quotes go only where they begin a word, so `--name="a b"` keeps its own,
// and a backslash is an ordinary character.
const WORD = /"([^"]*)"|'([^']*)'|[^\s'"](?:[^\s'"]|"[^"]*"|'[^']*')*/g;

/** A command's words, as lint-staged splits them. */
export function splitCommand(command: string): string[] {
  return [...command.matchAll(WORD)].map(([word, double, single]) => double ?? single ?? word);
}
