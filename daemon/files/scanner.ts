import { HookdError } from '../system/errors.js';

const EXCERPT_LENGTH = 40;

/** A cursor over a regex or glob, which can say where a fault is. */
export class Scanner {
  index = 0;
  readonly text: string;
  readonly #what: string;
  readonly #bytes: boolean;

  /** With `bytes`, each character of `text` is one byte of the source's UTF-8. */
  constructor(what: 'regular expression' | 'glob', source: string, bytes = false) {
    this.text = bytes ? Buffer.from(source).toString('latin1') : source;
    this.#what = what;
    this.#bytes = bytes;
  }

  get done(): boolean {
    return this.index >= this.text.length;
  }

  /** Whether a sticky regex matches here. */
  sees(token: RegExp): boolean {
    token.lastIndex = this.index;
    return token.test(this.text);
  }

  /** Move past what a sticky regex matches here, if it does. */
  take(token: RegExp): RegExpExecArray | undefined {
    token.lastIndex = this.index;
    const match = token.exec(this.text) ?? undefined;
    if (match) this.index = token.lastIndex;
    return match;
  }

  /** Move past `text`, if it is next. */
  skip(text: string): boolean {
    const found = this.text.startsWith(text, this.index);
    if (found) this.index += text.length;
    return found;
  }

  /** Move past one code point. At the end, fail with `problem`. */
  next(problem = 'it ends too soon', at = this.index): number {
    const code = this.text.codePointAt(this.index) ?? this.invalid(problem, at);
    this.index += code > 0xffff ? 2 : 1;
    return code;
  }

  invalid(
    problem: string,
    at = this.index,
    remedy = 'Correct the pattern. To match a special character itself, put a backslash before it.',
  ): never {
    throw new HookdError(`Invalid ${this.#what}: ${problem}, ${this.#place(at)}`, { remedy });
  }

  /** For a pattern that is valid, but that no JavaScript regex matches in the same way. */
  unsupported(feature: string, at: number, remedy: string): never {
    throw new HookdError(`Unsupported ${this.#what}: ${feature}, ${this.#place(at)}`, { remedy });
  }

  #place(at: number): string {
    const decode = (part: string): string =>
      this.#bytes ? Buffer.from(part, 'latin1').toString() : part;
    const lines = decode(this.text.slice(0, at)).split('\n');
    const [after = ''] = decode(this.text.slice(at)).split('\n');
    const before = Array.from(lines.at(-1) ?? '');
    const line = this.text.trimEnd().includes('\n') ? `line ${lines.length}, ` : '';
    const excerpt =
      (before.length > EXCERPT_LENGTH ? '...' : '') +
      before.slice(-EXCERPT_LENGTH).join('') +
      after.slice(0, EXCERPT_LENGTH) +
      (after.length > EXCERPT_LENGTH ? '...' : '');
    return `at ${line}character ${before.length + 1} of \`${excerpt.trim()}\``;
  }
}
