import { encodeFrame } from '../../../api-schema/frames.js';
import type { CallerTerminal, Turn } from './caller-terminal.js';

/**
 * A terminal must stay open this long to count as wanted, since bash opens it for an instant as it
 * starts. It must stay closed as long for a turn to end.
 */
const SETTLE_MS = 100;
/** How much of a program's captured output may hold its question. */
const QUESTION_BYTES = 1024;
const QUESTION_LINES = 5;
const NEWLINE = 0x0a;
/** The frames that shim/terminal.pl reads. */
const OUTPUT = 'o';
const MODE = 'm';

/** The launcher's end of the pseudo-terminal. */
export interface Pty {
  type(keys: Buffer): void;
  /** Nobody is left to answer, so reading must fail rather than wait. */
  hangUp(): void;
}

/**
 * The controlling terminal of one program. It is joined to the caller's only while the program uses
 * it, so that keys typed during other hooks are left for the shell.
 */
export class ChildTerminal {
  readonly #caller: CallerTerminal;
  readonly #pty: Pty;
  /** How the program wants its input: `none`, `lines` or `screen`. */
  #mode = 'none';
  #turn: Promise<Turn> | undefined;
  #lastTurnEnded: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** The last byte that it wrote to the terminal in this turn. */
  #lastByte: number | undefined;
  #unshownOutput: Buffer = Buffer.alloc(0);

  constructor(caller: CallerTerminal, pty: Pty) {
    this.#caller = caller;
    this.#pty = pty;
  }

  setMode(mode: string): void {
    this.#mode = mode;
    void this.#send(MODE, mode);
    this.#settleSoon();
  }

  /** Show what the program wrote to its terminal. Resolves when there is room for more. */
  print(chunk: Buffer): Promise<void> | undefined {
    this.#lastByte = chunk.at(-1);
    this.#beginTurn();
    this.#settleSoon();
    return this.#send(OUTPUT, chunk);
  }

  /**
   * Take note of the program's captured output. It is shown while the program has its terminal open,
   * because the question may be there: bash's `read -p` prints it on standard error.
   */
  noteOutput(chunk: Buffer): Promise<void> | undefined {
    if (this.#caller.display?.followsOutput()) return undefined;
    if (this.#turn && this.#mode !== 'none') return this.#send(OUTPUT, chunk);
    const recent = Buffer.concat([this.#unshownOutput, chunk.subarray(-QUESTION_BYTES)]);
    this.#unshownOutput = recent.subarray(-QUESTION_BYTES);
    return undefined;
  }

  /** The program has ended. Resolves once all that it wrote is shown. */
  async close(): Promise<void> {
    clearTimeout(this.#timer);
    this.#endTurn();
    await this.#lastTurnEnded;
  }

  #settleSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      if (this.#mode !== 'none') this.#beginTurn();
      // An unfinished line may be a question whose answer the program has yet to read.
      else if ((this.#lastByte ?? NEWLINE) === NEWLINE) this.#endTurn();
    }, SETTLE_MS);
  }

  #beginTurn(): void {
    if (this.#turn) return;
    const turn = this.#caller.takeTurn().then((taken) => {
      const lost = (): void => void (this.#turn === turn && this.#pty.hangUp());
      taken.bridge?.on('data', (keys: Buffer) => this.#pty.type(keys)).on('close', lost);
      if (!taken.bridge) lost();
      return taken;
    });
    this.#turn = turn;
    void this.#send(MODE, this.#mode);
    if (this.#lastByte === undefined) {
      const lines = this.#unshownOutput.toString().split('\n');
      void this.#send(OUTPUT, lines.slice(-QUESTION_LINES).join('\n'));
    }
    this.#unshownOutput = Buffer.alloc(0);
  }

  #endTurn(): void {
    if (this.#turn) this.#lastTurnEnded = this.#turn.then((turn) => turn.end());
    this.#turn = undefined;
    this.#lastByte = undefined;
  }

  #send(type: typeof OUTPUT | typeof MODE, body: Buffer | string): Promise<void> | undefined {
    return this.#turn?.then(
      ({ bridge }) =>
        new Promise((resolve) => {
          if (bridge?.writable) bridge.write(encodeFrame(type, body), () => resolve());
          else resolve();
        }),
    );
  }
}
