import { errorCode } from '../system/errors.js';
import { LIMITS } from '../system/limits.js';
import { OutputBuffer } from '../system/process/output-buffer.js';
import { UnsupportedInput, type InputFile } from './input-file.js';

export interface Diagnostic {
  path: string;
  message: string;
  /** Both count from 1. */
  line?: number;
  column?: number;
}

export interface BuiltinResult {
  exitCode: number;
  output: Uint8Array;
  diagnostics: Diagnostic[];
  fixes: { path: string; before: Uint8Array; after: Uint8Array }[];
  /** Why a stand-in gives no verdict. The original must then be run on all the files. */
  declined?: string;
}

const MOST_DIAGNOSTICS = 10_000;

/** Collects what a hook finds. */
export class Report {
  exitCode = 0;
  readonly #standIn: boolean;
  readonly #output = new OutputBuffer(LIMITS.outputBytes);
  readonly #diagnostics: Diagnostic[] = [];
  readonly #fixes: BuiltinResult['fixes'] = [];

  constructor(standIn: boolean) {
    this.#standIn = standIn;
  }

  /** Visit files one at a time. One that cannot be read fails alone. */
  each(files: readonly InputFile[], visit: (file: InputFile) => void): void {
    for (const file of files) {
      try {
        visit(file);
      } catch (error) {
        const reason = this.#reasonToSkip(file, error);
        this.fail(`${file.path}: ${reason}\n`, { path: file.path, message: reason });
      } finally {
        file.release();
      }
    }
  }

  /** Add `text`, and then `bytes`, a byte string quoted from a file, to the output. */
  print(text: string, bytes = ''): void {
    if (text) this.#output.append(Buffer.from(text));
    if (bytes) this.#output.append(Buffer.from(bytes, 'latin1'));
  }

  /** Fail the hook, with output for the terminal and the same finding for an editor. */
  fail(text: string, diagnostic?: Diagnostic): void {
    this.exitCode = 1;
    this.print(text);
    if (diagnostic) this.note(diagnostic);
  }

  /** Give an editor a finding. False once it has as many as it can use. */
  note(diagnostic: Diagnostic): boolean {
    if (this.#diagnostics.length >= MOST_DIAGNOSTICS) return false;
    this.#diagnostics.push(diagnostic);
    return true;
  }

  /** Ask for the file's content to be replaced by this byte string. */
  fix(file: InputFile, after: string): void {
    const before = Buffer.from(file.text(), 'latin1');
    this.#fixes.push({ path: file.path, before, after: Buffer.from(after, 'latin1') });
  }

  result(): BuiltinResult {
    return {
      exitCode: this.exitCode,
      // Not a slice of Node's shared pool, all of which would be copied between threads.
      output: new Uint8Array(this.#output.toBuffer()),
      diagnostics: this.#diagnostics,
      fixes: this.#fixes,
    };
  }

  #reasonToSkip(file: InputFile, error: unknown): string {
    // A RangeError is the runtime's own limit on a string, a set or a regex's backtracking.
    if (error instanceof UnsupportedInput || error instanceof RangeError) {
      const reason =
        error instanceof UnsupportedInput ? error.message : 'it is too large or intricate';
      if (this.#standIn) throw new UnsupportedInput(`${file.path}: ${reason}`);
      return `not checked: ${reason}. Change that, or leave the file out with \`exclude\`.`;
    }
    if (error instanceof Error && 'syscall' in error) return `cannot be read (${errorCode(error)})`;
    throw error;
  }
}
