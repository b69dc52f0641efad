import fs from 'node:fs';
import { HookdError } from '../system/errors.js';
import { LIMITS } from '../system/limits.js';

export interface BuiltinFile {
  /** Relative to the working directory, as shown to the user. */
  path: string;
  /** What to check instead of reading anything: an editor's buffer. */
  content?: Uint8Array;
}

/** The input is beyond what a built-in can judge. A stand-in hands it to the original. */
export class UnsupportedInput extends HookdError {}

const MiB = 1024 * 1024;
// Most files fit, and are read with no allocation and no `stat`.
const scratch = Buffer.allocUnsafeSlow(MiB);

/**
 * A file given to a hook. Content comes as byte strings (latin1: one character for each byte),
 * which regexes can search and which keep every byte whatever the encoding.
 */
export class InputFile {
  readonly path: string;
  /** Its place in the work tree. */
  readonly location: string;
  readonly #content: Buffer | undefined;
  #text: string | undefined;

  constructor({ path, content }: BuiltinFile, cwd: string) {
    this.path = path;
    this.location = path.startsWith('/') ? path : `${cwd}/${path}`;
    this.#content =
      !content || Buffer.isBuffer(content)
        ? content
        : Buffer.from(content.buffer, content.byteOffset, content.length);
  }

  size(): number {
    return this.#content?.length ?? fs.statSync(this.location).size;
  }

  /** The whole content. Every call gives the same until `release`. */
  text(limit: number = LIMITS.builtinFileBytes): string {
    const text = this.#readIfWithin(limit);
    if (text !== undefined) return text;
    throw new UnsupportedInput(`the file is over the ${limit / MiB} MiB that this hook can hold`);
  }

  /** Up to `length` bytes, at most 1 MiB, from a file of any size. */
  slice(start: number, length: number): string {
    if (this.#content) return this.#content.toString('latin1', start, start + length);
    const descriptor = fs.openSync(this.location, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    try {
      let filled = 0;
      for (let count = -1; count !== 0 && filled < length; filled += count) {
        count = fs.readSync(descriptor, scratch, filled, length - filled, start + filled);
      }
      return scratch.toString('latin1', 0, filled);
    } finally {
      fs.closeSync(descriptor);
    }
  }

  /** The content in runs of whole lines, about 1 MiB each, from a file of any size. */
  *blocks(): Generator<string> {
    const text = this.#readIfWithin(LIMITS.builtinFileBytes);
    if (text === undefined) return yield* this.#streamBlocks();
    for (let start = 0, end; start < text.length; start = end) {
      end = text.indexOf('\n', start + MiB) + 1 || text.length;
      yield text.slice(start, end);
    }
  }

  release(): void {
    this.#text = undefined;
  }

  *#streamBlocks(): Generator<string> {
    for (let start = 0, end, chunk; (chunk = this.slice(start, MiB)) !== ''; start += end) {
      end = chunk.length < MiB ? chunk.length : chunk.lastIndexOf('\n') + 1;
      if (end === 0) throw new UnsupportedInput('the file is huge and has a line of over 1 MiB');
      yield chunk.slice(0, end);
    }
  }

  #readIfWithin(limit: number): string | undefined {
    if (this.#text !== undefined) return this.#text.length <= limit ? this.#text : undefined;
    const head = this.slice(0, MiB);
    if (head.length < MiB) return (this.#text = head);
    if (this.size() > limit) return undefined;
    return (this.#text = (this.#content ?? fs.readFileSync(this.location)).toString('latin1'));
  }
}
