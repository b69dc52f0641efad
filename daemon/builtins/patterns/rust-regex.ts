// prek's pattern hooks take the syntax of Rust's fancy-regex, which is not Python's.

import { errorMessage, UsageError } from '../../system/errors.js';
import { matchAt } from '../formats/syntax.js';
import { readClassOrLiteral, STRAY, WORD, type Reader } from './rust-classes.js';

export interface RustRegex {
  /** Has the `g` flag. Capture group N of the pattern is its group named `gN`. */
  regex: RegExp;
  /** The number of each capture group, by that number and by its name. */
  groups: ReadonlyMap<string, number>;
}

const W = `[${WORD}]`;
const WORD_START = `(?<!${W})(?=${W})`;
const WORD_END = `(?<=${W})(?!${W})`;
const ASSERTIONS: Record<string, string> = {
  A: '^',
  z: '$',
  Z: '(?=\\n*$)',
  b: `(?:${WORD_START}|${WORD_END})`,
  B: `(?!${WORD_START}|${WORD_END})`,
  '<': WORD_START,
  '>': WORD_END,
  'b{start}': WORD_START,
  'b{end}': WORD_END,
};

/** `flags` are those in force at the start, out of `i`, `m`, `s`, `x` and `U`. */
export function compileRustRegex(source: string, flags = ''): RustRegex {
  try {
    // Before Node 23, `i` can be set only for a whole regex.
    const [lead = '', leading = ''] = /^\(\?([a-zA-Z]+)\)/.exec(source) ?? [];
    const isUniform = !/\(\?[a-zA-Z-]*i/.test(source.slice(lead.length));
    const ignoreCase = isUniform && (flags + leading).includes('i');
    const translator = new Translator(source, flags, isUniform);
    const regex = new RegExp(translator.translate(), ignoreCase ? 'giu' : 'gu');
    return { regex, groups: translator.groups };
  } catch (error) {
    const reason = errorMessage(error).replace(/^Invalid regular expression: .*: /s, '');
    throw new UsageError(`bad pattern \`${source}\`: ${reason}`, { cause: error });
  }
}

class Translator implements Reader {
  readonly groups = new Map([['0', 0]]);
  readonly #source: string;
  readonly #caseIsUniform: boolean;
  #flags: string;
  #at = 0;
  #captures = 0;
  #atomics = 0;

  constructor(source: string, flags: string, caseIsUniform: boolean) {
    this.#source = source;
    this.#flags = flags;
    this.#caseIsUniform = caseIsUniform;
  }

  get foldsCase(): boolean {
    return !this.#caseIsUniform && this.#flags.includes('i');
  }

  take(pattern: RegExp): RegExpExecArray | null {
    const match = matchAt(pattern, this.#source, this.#at);
    this.#at += match?.[0].length ?? 0;
    return match;
  }

  translate(): string {
    const result = this.#alternatives();
    if (this.#at < this.#source.length) throw new SyntaxError("a ')' closes no group");
    return result;
  }

  #alternatives(): string {
    let result = '';
    for (this.#skipComments(); !this.take(/(?=\)|$)/y); this.#skipComments()) {
      const change = this.take(/\(\?([imsxUu]*)(?:-([imsxUu]+))?\)/y);
      if (change) this.#setFlags(change);
      else result += this.take(/\|/y) ? '|' : this.#repeated(this.#atom());
    }
    return result;
  }

  #atom(): string {
    if (this.take(/\(/y)) return this.#group();
    if (this.take(/[*+?]/y)) throw new SyntaxError('there is nothing to repeat');
    if (this.take(/\./y)) return this.#flags.includes('s') ? `[^${STRAY}]` : `[^\\n${STRAY}]`;
    if (this.take(/\^/y)) return this.#flags.includes('m') ? '(?:^|(?<=\\n))' : '^';
    if (this.take(/\$/y)) return this.#flags.includes('m') ? '(?=\\n|$)' : '$';
    if (this.take(/\\R/y)) return this.#atomic('\\r\\n|[\\n-\\r\\x85\\u2028\\u2029]');
    const [, assertion] = this.take(/\\(b\{(?:start|end)\}|[AzZbB<>])/y) ?? [];
    if (assertion) return ASSERTIONS[assertion] as string;
    const reference = this.take(/\\([1-9]\d*)|\\k<(\w+)>/y);
    return reference ? this.#reference(reference.slice(1).join('')) : readClassOrLiteral(this);
  }

  #group(): string {
    const [, referenced] = this.take(/\?P=(\w+)\)/y) ?? [];
    if (referenced) return this.#reference(referenced);
    const outerFlags = this.#flags;
    const change = this.take(/\?([imsxUu]*)(?:-([imsxUu]+))?:/y);
    if (change) this.#setFlags(change);
    const opener = change ? '?:' : (this.take(/\?(?:<?[=!]|>)/y)?.[0] ?? this.#capture());
    const body = this.#alternatives();
    if (!this.take(/\)/y)) throw new SyntaxError('a group is never closed');
    this.#flags = outerFlags;
    return opener === '?>' ? this.#atomic(body) : `(${opener}${body})`;
  }

  #capture(): string {
    const [, name] = this.take(/\?P?<(\w+)>/y) ?? [];
    if (!name && this.take(/\?/y)) throw new SyntaxError('this kind of group is not supported');
    const number = ++this.#captures;
    this.groups.set(String(number), number).set(name ?? String(number), number);
    return `?<g${number}>`;
  }

  #reference(name: string): string {
    const number = this.groups.get(name);
    if (!number) throw new SyntaxError(`there is no group ${name} to refer to`);
    return `\\k<g${number}>`;
  }

  #repeated(atom: string): string {
    this.#skipComments();
    const [, count, mode] = this.take(/([*+?]|\{(?:\d+,?\d*|,\d+)\})([?+]?)/y) ?? [];
    if (count === undefined) return atom;
    const greedy = `(?:${atom})${count.replace('{,', '{0,')}`;
    if (mode === '+') return this.#atomic(greedy);
    return (mode === '?') === this.#flags.includes('U') ? greedy : `${greedy}?`;
  }

  /** A look-ahead is never backtracked into. */
  #atomic(body: string): string {
    const name = `a${++this.#atomics}`;
    return `(?:(?=(?<${name}>${body}))\\k<${name}>)`;
  }

  #setFlags([, on = '', off = '']: RegExpExecArray): void {
    this.#flags = [...(this.#flags + on)].filter((flag) => !off.includes(flag)).join('');
  }

  #skipComments(): void {
    this.take(this.#flags.includes('x') ? /(?:\s|#.*|\(\?#[^)]*\))*/y : /(?:\(\?#[^)]*\))*/y);
  }
}
