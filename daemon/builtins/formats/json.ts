import { checkDepth, endOfMatch, LONGEST_INTEGER, Malformed } from './syntax.js';

/** The tokens of one kind of JSON, as sticky patterns. */
export interface Dialect {
  space: RegExp;
  string: RegExp;
  /** A number or a word such as `true`. */
  atom: RegExp;
  /** A key without quotes. */
  name?: RegExp;
  trailingCommas?: boolean;
  /** The text may hold no value at all. */
  mayBeBlank?: boolean;
  /** The text of a string or name token. */
  decode(token: string): string;
}

/** What to make of the values. With none, the text is only checked, and keys must not repeat. */
export interface Builder<Value> {
  atom(token: string): Value;
  string(text: string): Value;
  array(items: Value[]): Value;
  object(pairs: [string, Value][]): Value;
}

export const NUMBER = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?`;

/** What Python's `json` module reads. */
export const PYTHON_JSON: Dialect = {
  space: /[ \t\n\r]*/y,
  string: /"[ !#-[\]-\uffff]*(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})[ !#-[\]-\uffff]*)*"/y,
  atom: new RegExp(
    String.raw`true|false|null|NaN|-?Infinity|(?!-?\d{${LONGEST_INTEGER + 1},}(?![\d.eE]))${NUMBER}`,
    'y',
  ),
  decode: (token) => (token.includes('\\') ? (JSON.parse(token) as string) : token.slice(1, -1)),
};

export class DuplicateKey extends Malformed {}

export function parseJson<Value>(
  text: string,
  dialect: Dialect,
  builder?: Builder<Value>,
): Value | undefined {
  let at = 0;

  const skipSpace = (): string | undefined => {
    const code = text.charCodeAt(at);
    // No dialect's white space or comment starts with any other printable ASCII character.
    if (code <= 0x20 || code === 0x2f || code > 0x7e) at = endOfMatch(dialect.space, text, at);
    return text[at];
  };

  const token = (pattern: RegExp | undefined, problem: string): string => {
    const start = at;
    at = pattern ? endOfMatch(pattern, text, at) : -1;
    if (at < 0) throw new Malformed(problem, start);
    return text.slice(start, at);
  };

  const isQuote = (char: string | undefined): boolean =>
    char === '"' || (char === "'" && dialect.name !== undefined);

  /** Steps over the opening bracket or a comma. False, past the closing bracket, at the end. */
  const hasMore = (closer: string, isFirst: boolean): boolean => {
    if (isFirst || skipSpace() === ',') {
      at++;
      if (skipSpace() !== closer || !(isFirst || dialect.trailingCommas)) return true;
    }
    if (text[at] !== closer) throw new Malformed("Expecting ',' delimiter", at);
    at++;
    return false;
  };

  const array = (depth: number): Value | undefined => {
    const items: Value[] = [];
    for (let isFirst = true; hasMore(']', isFirst); isFirst = false) {
      const item = value(depth);
      if (builder) items.push(item as Value);
    }
    return builder?.array(items);
  };

  const object = (depth: number): Value | undefined => {
    const pairs: [string, Value][] = [];
    const seen = new Set<string>();
    let duplicate: DuplicateKey | undefined;
    for (let isFirst = true; hasMore('}', isFirst); isFirst = false) {
      const start = at;
      const key = dialect.decode(
        isQuote(text[at])
          ? token(dialect.string, BAD_STRING)
          : token(dialect.name, 'Expecting property name enclosed in double quotes'),
      );
      if (skipSpace() !== ':') throw new Malformed("Expecting ':' delimiter", at);
      at++;
      const item = value(depth);
      if (builder) pairs.push([key, item as Value]);
      else if (seen.has(key)) duplicate ??= new DuplicateKey(`Duplicate key: ${key}`, start);
      else seen.add(key);
    }
    if (duplicate) throw duplicate;
    return builder?.object(pairs);
  };

  const value = (depth: number): Value | undefined => {
    checkDepth(depth);
    const char = skipSpace();
    if (char === '[') return array(depth + 1);
    if (char === '{') return object(depth + 1);
    if (isQuote(char)) {
      const quoted = token(dialect.string, BAD_STRING);
      return builder?.string(dialect.decode(quoted));
    }
    const atom = token(dialect.atom, 'Expecting value');
    return builder?.atom(atom);
  };

  if (dialect.mayBeBlank && skipSpace() === undefined) return undefined;
  const result = value(0);
  if (skipSpace() !== undefined) throw new Malformed('Extra data', at);
  return result;
}

const BAD_STRING = 'Unterminated string, or one with a control character or bad escape';
