import { endOfMatch, Malformed, sticky } from '../syntax.js';
import { Candidates } from './keys.js';
import {
  BLANKS,
  BREAK,
  fold,
  LINE_END,
  MARKER,
  readBlock,
  readQuoted,
  REST_OF_LINE,
  WORDS,
} from './scalars.js';
import type { Kind, Token } from './token.js';

const BLOCK_SPACE = sticky(`(?: +|${BREAK}|#${REST_OF_LINE})*`);
const FLOW_SPACE = sticky(`(?:[${BLANKS}]+|#${REST_OF_LINE})*`);
const LINE_GAP = sticky(` *(?:${BREAK} *)+`);
const AT_MARKER = sticky(`(?<![^\\n\\x85\\u2028\\u2029])${MARKER}`);
const NOT_BLANK = sticky(`[^${BLANKS}]`);
const ANCHOR = /.[^ \t\n\x85,[\]{}]+/y;
const TAG = sticky(`[^${BLANKS}]+`);
const DIRECTIVE = sticky(`%[\\w:.-]+(?: ${REST_OF_LINE})?${LINE_END}`);
const HAS_BREAK = new RegExp(BREAK);

/** YAML text as tokens, with indentation and implicit keys made explicit. */
export class Tokens {
  /** Set by `%YAML 1.1`, for the rest of the text. */
  isOld = false;
  readonly #text: string;
  readonly #queue: Token[] = [];
  readonly #indents: number[] = [];
  readonly #brackets: string[] = [];
  readonly #candidates: Candidates;
  #at = 0;
  #lineStart = 0;
  #nextNewline = -1;
  #indent = -1;
  #keyMayStart = true;

  constructor(text: string) {
    this.#text = text;
    this.#candidates = new Candidates(text);
  }

  peek(): Token {
    // A token is held back while a `:` could still put others before it.
    while (this.#queue.length === 0 || this.#candidates.earliest() === this.#queue[0]) {
      this.#scan();
      this.#candidates.expire(this.#at, this.#lineStart);
    }
    return this.#queue[0] as Token;
  }

  next(): Token {
    this.peek();
    return this.#queue.shift() as Token;
  }

  #scan(): void {
    const text = this.#text;
    const inFlow = this.#brackets.length > 0;
    const from = this.#at;
    const at = this.#moveTo(endOfMatch(inFlow ? FLOW_SPACE : BLOCK_SPACE, text, from));
    if (!inFlow && at > from && (this.#lineStart > from || HAS_BREAK.test(text.slice(from, at)))) {
      this.#keyMayStart = true;
    }
    this.#candidates.expire(at, this.#lineStart);
    const column = at - this.#lineStart;
    this.#dedent(column);

    const char = text[at];
    if (char === undefined) return this.#boundary('end', at);
    if (column === 0 && char === '%') return this.#directive();
    if (column === 0 && endOfMatch(AT_MARKER, text, at) >= 0) {
      return this.#boundary(char === '-' ? '---' : '...', at + 3);
    }
    switch (char) {
      case '[':
      case '{':
        this.#startNode(char, at + 1);
        this.#keyMayStart = true;
        this.#brackets.push(char);
        return this.#candidates.openBracket();
      case ']':
      case '}':
        this.#punctuate(char, false);
        if (this.#brackets.pop()) this.#candidates.closeBracket();
        return;
      case ',':
        return this.#punctuate(char, true);
      case '-':
        return this.#standsAlone() ? this.#indicator(char, 'sequence') : this.#plain();
      case '?':
        return inFlow || this.#standsAlone() ? this.#indicator(char, 'mapping') : this.#plain();
      case ':':
        return this.#standsAlone() || this.#colonMayTouch() ? this.#colon() : this.#plain();
      case '*':
      case '&':
        return this.#property(char === '*' ? 'alias' : 'anchor', ANCHOR);
      case '!':
        return this.#property('tag', TAG);
      case '"':
      case "'": {
        const { value, end } = readQuoted(text, at);
        return void this.#startNode('text', end, value);
      }
      case '|':
      case '>': {
        if (inFlow) break;
        const { value, end } = readBlock(text, at, this.#indent);
        return this.#punctuate('text', true, end, value);
      }
      case '\t':
        throw new Malformed('found a tab where only spaces are allowed', at);
      default:
        if (!'%@`'.includes(char)) return this.#plain();
    }
    throw new Malformed(`a value that starts with '${char}' must be quoted`, at);
  }

  #standsAlone(): boolean {
    return endOfMatch(NOT_BLANK, this.#text, this.#at + 1) < 0;
  }

  /** Whether `:x` is a colon and a value here, as in `{"a":1}`. */
  #colonMayTouch(): boolean {
    const bracket = this.#brackets.at(-1);
    if (this.isOld) return bracket !== undefined;
    return bracket === '{' && this.#queue.at(-1)?.kind !== ':';
  }

  #plain(): void {
    const text = this.#text;
    const inFlow = this.#brackets.length > 0;
    const words = !inFlow ? WORDS.block : this.isOld ? WORDS.oldFlow : WORDS.flow;
    let end = endOfMatch(words, text, this.#at);
    const token = this.#startNode('plain', end, text.slice(this.#at, end));
    for (let next; (next = endOfMatch(LINE_GAP, text, end)) >= 0;) {
      this.#moveTo(next);
      this.#keyMayStart = true;
      if (!inFlow && next - this.#lineStart <= this.#indent) return;
      if (text[next] === '#' || endOfMatch(AT_MARKER, text, next) >= 0) return;
      const gap = text.slice(end, next);
      if ((end = endOfMatch(words, text, next)) < 0) return;
      token.value += fold(gap) + text.slice(next, end);
      this.#moveTo(end);
      this.#keyMayStart = false;
    }
  }

  #property(kind: Kind, pattern: RegExp): void {
    const at = this.#at;
    const end = endOfMatch(pattern, this.#text, at);
    const name = this.#text.slice(at + 1, end);
    if (end < 0 || name.includes('\uFEFF')) throw new Malformed(`this ${kind} needs a name`, at);
    if (kind === 'tag' && this.#text[end] === '\t') throw new Malformed('a tab follows a tag', end);
    this.#startNode(kind, end, name);
  }

  #directive(): void {
    const end = endOfMatch(DIRECTIVE, this.#text, this.#at);
    if (end < 0) throw new Malformed('this directive is malformed', this.#at);
    const line = this.#text.slice(this.#at, end);
    if (line.startsWith('%YAML ')) this.isOld = /^%YAML +0*1\.0*1\b/.test(line);
    this.#boundary('directive', end, line);
  }

  #colon(): void {
    const key = this.#candidates.take();
    if (!key) return this.#indicator(':', 'mapping');
    const { at } = key.token;
    const place = this.#queue.lastIndexOf(key.token);
    this.#queue.splice(place, 0, { kind: '?', at, value: '' });
    if (this.#brackets.length === 0 && this.#indentTo(at - key.lineStart)) {
      this.#queue.splice(place, 0, { kind: 'mapping', at, value: '' });
    }
    this.#punctuate(':', false);
  }

  /** A `-`, `?` or `:` with no key before it, which in block style may open a collection. */
  #indicator(kind: '-' | '?' | ':', opens: Kind): void {
    const inBlock = this.#brackets.length === 0;
    if (inBlock && !this.#keyMayStart) {
      throw new Malformed(
        `'${kind} ' is not allowed here: check the indentation, or quote the value`,
        this.#at,
      );
    }
    if (inBlock && this.#indentTo(this.#at - this.#lineStart)) this.#emit(opens, this.#at, '');
    this.#punctuate(kind, inBlock || kind === '-');
  }

  #boundary(kind: Kind, end: number, value = ''): void {
    this.#dedent(-1);
    this.#punctuate(kind, false, end, value);
    if (kind === 'end') this.#candidates.clear();
  }

  /** A token after which what came before cannot be a key. */
  #punctuate(kind: Kind, keyMayFollow: boolean, end = this.#at + 1, value = ''): void {
    this.#candidates.replace(undefined);
    this.#keyMayStart = keyMayFollow;
    this.#emit(kind, end, value);
  }

  /** A token with which a key could begin. */
  #startNode(kind: Kind, end: number, value = ''): Token {
    const lineStart = this.#lineStart;
    const required = this.#brackets.length === 0 && this.#at - lineStart === this.#indent;
    const token = this.#emit(kind, end, value);
    if (this.#keyMayStart) this.#candidates.replace({ token, lineStart, required });
    this.#keyMayStart = false;
    return token;
  }

  #emit(kind: Kind, end: number, value: string): Token {
    const token = { kind, at: this.#at, value };
    this.#queue.push(token);
    this.#moveTo(end);
    return token;
  }

  #indentTo(column: number): boolean {
    if (column <= this.#indent) return false;
    this.#indents.push(this.#indent);
    this.#indent = column;
    return true;
  }

  #dedent(column: number): void {
    while (this.#brackets.length === 0 && column < this.#indent) {
      this.#indent = this.#indents.pop() as number;
      this.#emit('dedent', this.#at, '');
    }
  }

  #moveTo(end: number): number {
    while (this.#nextNewline < end) {
      this.#lineStart = this.#nextNewline + 1;
      const found = this.#text.indexOf('\n', this.#lineStart);
      this.#nextNewline = found < 0 ? Infinity : found;
    }
    return (this.#at = end);
  }
}
