// TOML 1.0, as Python's tomllib judges it. Of the libraries at hand, smol-toml accepts TOML 1.1,
// and toml-eslint-parser is slower than Python on a large lock file.

import {
  checkDepth,
  endOfMatch,
  isRealDate,
  LONGEST_INTEGER,
  Malformed,
  matchAt,
  sticky,
} from './syntax.js';

interface Table {
  /** What made it: a header, one that only passes through it, a dotted key or `[[...]]`. */
  origin: 'header' | 'passing' | 'dotted' | 'array';
  /** For an array of tables, those of its last element. */
  members: Map<string, Table | 'value'>;
}

const CONTROLS = String.raw`\0-\x08\x0b-\x1f\x7f`;
const COMMENT = String.raw`#[^\n${CONTROLS}]*`;
const CODE = String.raw`(?![dD][89a-fA-F])[\da-fA-F]{4}`;
const ESCAPE = String.raw`\\(?:["\\bfnrt]|u${CODE}|U0000${CODE}|U00(?:0[1-9a-fA-F]|10)[\da-fA-F]{4})`;
/** A run of `plain` characters with `special` things among them, written so as not to backtrack. */
const run = (plain: string, special: string): string => `${plain}*(?:(?:${special})${plain}*)*`;
const BASIC = `"${run(String.raw`[^"\\\n${CONTROLS}]`, ESCAPE)}"`;
const LITERAL = String.raw`'[^'\n${CONTROLS}]*'`;
const LONG_BASIC = `"""${run(String.raw`[^"\\${CONTROLS}]`, String.raw`${ESCAPE}|\\[ \t]*\n|"(?!"")`)}"{3,5}`;
const LONG_LITERAL = `'''${run(`[^'${CONTROLS}]`, "'(?!'')")}'{3,5}`;
const digits = (digit: string): string => `${digit}+(?:_${digit}+)*`;
const TIME = String.raw`(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?`;

const STRING = sticky(`${LONG_BASIC}|${LONG_LITERAL}|(?!"""|''')(?:${BASIC}|${LITERAL})`);
const DATE = sticky(
  String.raw`(\d{4})-(\d\d)-(\d\d)(?:[Tt ]${TIME}(?:[Zz]|[-+](?:[01]\d|2[0-3]):[0-5]\d)?)?`,
);
const ATOM = sticky(
  `true|false|${TIME}|0x${digits('[\\da-fA-F]')}|0o${digits('[0-7]')}|0b${digits('[01]')}|[-+]?` +
    `(?:inf|nan|(?:0|(?!0)${digits('\\d')})(?:\\.${digits('\\d')})?(?:[eE][-+]?${digits('\\d')})?)`,
);
const KEY = sticky(`[\\w-]+|${BASIC}|${LITERAL}`);
const GAP = sticky(run('[ \\t\\n]', `${COMMENT}(?=\\n|$)`));
const LINE_END = sticky(`[ \\t]*(?:${COMMENT})?(?:\\n|$)`);

/** `text` has `\n` in place of `\r\n`. */
export function checkToml(text: string): void {
  new Checker(text).document();
}

class Checker {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  document(): void {
    const root = newTable('header');
    for (let table = root; this.#skip(GAP) < this.#text.length;) {
      if (this.#take('[[')) table = this.#header(root, ']]');
      else if (this.#take('[')) table = this.#header(root, ']');
      else this.#pair(table, 0);
      this.#skip(LINE_END, 'Expected the end of the line');
    }
  }

  #header(root: Table, closer: string): Table {
    const start = this.#at;
    const [parent, name] = this.#descend(root, 'passing');
    this.#expect(closer);
    const isArray = closer === ']]';
    const existing = parent.members.get(name);
    if (existing === 'value' || (existing && existing.origin !== (isArray ? 'array' : 'passing'))) {
      throw new Malformed(`Cannot declare ${JSON.stringify(name)} twice`, start);
    }
    const table = isArray || !existing ? newTable('array') : existing;
    if (!isArray) table.origin = 'header';
    parent.members.set(name, table);
    return table;
  }

  #pair(table: Table, depth: number): void {
    const start = this.#at;
    const [parent, name] = this.#descend(table, 'dotted');
    this.#expect('=');
    if (parent.members.has(name)) {
      throw new Malformed(`Duplicate key ${JSON.stringify(name)}`, start);
    }
    parent.members.set(name, 'value');
    this.#value(depth);
  }

  /** Reads a dotted key. Gives its last part, and the table that the other parts lead to. */
  #descend(table: Table, origin: 'passing' | 'dotted'): [Table, string] {
    for (;;) {
      const start = this.#skipBlanks();
      const name = keyName(this.#text.slice(start, this.#skip(KEY, 'Expected a key')));
      if (!this.#take('.')) return [table, name];
      const next = table.members.get(name) ?? newTable(origin);
      if (next === 'value' || (origin === 'dotted' && /header|array/.test(next.origin))) {
        throw new Malformed(`Cannot add to ${JSON.stringify(name)} here`, start);
      }
      if (origin === 'dotted') next.origin = origin;
      table.members.set(name, next);
      table = next;
    }
  }

  #value(depth: number): void {
    checkDepth(depth);
    const char = this.#text[this.#skipBlanks()];
    if (char === '"' || char === "'") {
      this.#skip(STRING, 'Unterminated string, or one with a control character or bad escape');
    } else if (this.#take('[')) {
      while (this.#text[this.#skip(GAP)] !== ']') {
        this.#value(depth + 1);
        this.#skip(GAP);
        if (!this.#take(',')) break;
      }
      this.#expect(']');
    } else if (this.#take('{')) {
      if (this.#take('}')) return;
      const table = newTable('header');
      do this.#pair(table, depth + 1);
      while (this.#take(','));
      this.#expect('}');
    } else {
      this.#atom();
    }
  }

  #atom(): void {
    const start = this.#at;
    const [date, year, month, day] = matchAt(DATE, this.#text, start) ?? [];
    if (date && !isRealDate(Number(year), Number(month), Number(day))) {
      throw new Malformed('Invalid date', start);
    }
    if (this.#skip(date ? DATE : ATOM, 'Invalid value') - start <= LONGEST_INTEGER) return;
    const number = this.#text.slice(start, this.#at).replace(/^[-+]|_/g, '');
    if (number.length > LONGEST_INTEGER && !/\D/.test(number)) {
      throw new Malformed('This integer has too many digits', start);
    }
  }

  #take(word: string): boolean {
    const found = this.#text.startsWith(word, this.#skipBlanks());
    if (found) this.#at += word.length;
    return found;
  }

  #expect(word: string): void {
    if (!this.#take(word)) throw new Malformed(`Expected '${word}'`, this.#at);
  }

  #skipBlanks(): number {
    while (this.#text[this.#at] === ' ' || this.#text[this.#at] === '\t') this.#at++;
    return this.#at;
  }

  #skip(pattern: RegExp, problem = ''): number {
    const end = endOfMatch(pattern, this.#text, this.#at);
    if (end < 0) throw new Malformed(problem, this.#at);
    return (this.#at = end);
  }
}

function newTable(origin: Table['origin']): Table {
  return { origin, members: new Map() };
}

function keyName(token: string): string {
  if (token.startsWith("'")) return token.slice(1, -1);
  if (!token.startsWith('"')) return token;
  return token
    .slice(1, -1)
    .replace(/\\(?:u(.{4})|U(.{8})|.)/g, (escape, short, long) =>
      short || long ? String.fromCodePoint(parseInt(short ?? long, 16)) : JSON.parse(`"${escape}"`),
    );
}
