// Character classes of Rust's regex syntax, as JavaScript for the `u` flag.

export interface Reader {
  /** Consume a match of the sticky pattern, if one starts here. */
  take(pattern: RegExp): RegExpExecArray | null;
  /** Letters must match in either case, with no help from the `i` flag. */
  readonly foldsCase: boolean;
}

/** The inside of a `[...]`, and whether that is negated. */
type CharacterSet = { inside: string; negated: boolean };

export const WORD = String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`;

/** Stands for bytes that are not UTF-8, which nothing matches. */
export const STRAY = '\\p{Surrogate}';

const PERL: Record<string, string> = {
  d: '\\p{Nd}',
  s: '\\p{White_Space}',
  w: WORD,
  h: '\\da-fA-F',
};
const CONTROLS: Record<string, string> = {
  a: '\x07',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};
const POSIX = new Map(
  Object.entries({
    ...{ alnum: 'A-Za-z\\d', alpha: 'A-Za-z', ascii: '\\0-\\x7f', blank: ' \\t', digit: '\\d' },
    ...{ cntrl: '\\0-\\x1f\\x7f', graph: '!-~', lower: 'a-z', print: ' -~', upper: 'A-Z' },
    ...{ punct: '!-\\/:-@\\[-`\\{-~', space: '\\t-\\r ', word: '\\w', xdigit: '\\dA-Fa-f' },
  }),
);

/** One character or class outside brackets, or a whole `[...]`. */
export function readClassOrLiteral(reader: Reader): string {
  if (reader.take(/\[/y)) return readBrackets(reader);
  const set = readNamedSet(reader);
  if (set) return print(set);
  const char = readCharacter(reader);
  return reader.foldsCase ? `[${range(char, char, true)}]` : literal(char);
}

function readBrackets(reader: Reader): string {
  const negated = Boolean(reader.take(/\^/y));
  let { source, inside } = readUnion(reader, true);
  for (let operator; (operator = reader.take(/&&|--|~~/y)?.[0]); inside = undefined) {
    const other = readUnion(reader, false).source;
    const without = `(?!${other})${source}`;
    const either = operator === '~~' ? `|(?!${source})${other}` : '';
    source = operator === '&&' ? `(?:(?=${other})${source})` : `(?:${without}${either})`;
  }
  reader.take(/\]/y);
  if (inside !== undefined) return print({ inside, negated });
  return negated ? `(?:(?!${source})[^${STRAY}])` : source;
}

/** `inside` is given when the union is a plain class. */
function readUnion(reader: Reader, isFirst: boolean): { source: string; inside?: string } {
  let inside = isFirst && reader.take(/\]/y) ? '\\]' : '';
  const nested: string[] = [];
  while (!reader.take(/(?=\]|&&|--|~~)/y)) {
    const set = readPosix(reader) ?? readNamedSet(reader);
    if (set?.negated) nested.push(print(set));
    else if (set) inside += set.inside;
    else if (reader.take(/\[/y)) nested.push(readBrackets(reader));
    else {
      const low = readCharacter(reader);
      inside += range(
        low,
        reader.take(/-(?![\]-])/y) ? readCharacter(reader) : low,
        reader.foldsCase,
      );
    }
  }
  if (nested.length === 0) return { source: `[${inside}]`, inside };
  // The look-ahead keeps overlapping members from multiplying the ways to backtrack.
  return { source: `(?:(?=[${inside}]|${nested.join('|')})[^])` };
}

function readPosix(reader: Reader): CharacterSet | undefined {
  const [, negated, name] = reader.take(/\[:(\^?)([a-z]+):\]/y) ?? [];
  if (name === undefined) return undefined;
  const inside = POSIX.get(reader.foldsCase && /^(low|upp)er$/.test(name) ? 'alpha' : name);
  if (inside === undefined) throw new SyntaxError(`unknown class [:${name}:]`);
  return { inside, negated: Boolean(negated) };
}

function readNamedSet(reader: Reader): CharacterSet | undefined {
  const [, perl, letter = perl, long, short] =
    reader.take(/\\(?:([dswhDSWH])|([pP])(?:\{([^}]*)\}|(\w)))/y) ?? [];
  if (letter === undefined) return undefined;
  const inside = PERL[letter.toLowerCase()] ?? property(long ?? short ?? '');
  return { inside, negated: letter === letter.toUpperCase() };
}

/** Rust takes a script's name alone, and in any case. */
function property(name: string): string {
  const capitalized = name.replace(/(?<![A-Za-z])[a-z]/g, (letter) => letter.toUpperCase());
  for (const spelling of [name, capitalized, `Script=${capitalized}`]) {
    try {
      return new RegExp(`\\p{${spelling}}`, 'u').source;
    } catch {
      continue;
    }
  }
  throw new SyntaxError(`unknown Unicode property ${name}`);
}

function readCharacter(reader: Reader): string {
  const hex = reader.take(
    /\\(?:[xuU]\{([\da-fA-F]+)\}|x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8}))/y,
  );
  if (hex) return String.fromCodePoint(parseInt(hex.slice(1).join(''), 16));
  const [, escape, char] = reader.take(/(\\?)([^])/uy) ?? [];
  if (char === undefined || (char === '\\' && !escape)) throw new SyntaxError('it ends too soon');
  if (!escape || !/[A-Za-z\d]/.test(char)) return char;
  const control = CONTROLS[char];
  if (control === undefined) throw new SyntaxError(`\\${char} is not supported`);
  return control;
}

function range(low: string, high: string, foldCase: boolean): string {
  let inside = low === high ? literal(low) : `${literal(low)}-${literal(high)}`;
  const last = Math.min(high.codePointAt(0) as number, 0x1ffff);
  for (let code = low.codePointAt(0) as number; foldCase && code <= last; code++) {
    const char = String.fromCodePoint(code);
    for (const other of [char.toLowerCase(), char.toUpperCase()]) {
      if (other !== char && other.length === char.length) inside += literal(other);
    }
  }
  return inside;
}

function literal(char: string): string {
  return /[A-Za-z]/.test(char) ? char : `\\u{${char.codePointAt(0)?.toString(16)}}`;
}

function print({ inside, negated }: CharacterSet): string {
  return negated ? `[^${STRAY}${inside}]` : `[${inside}]`;
}
