import type { Step } from '../config/model.js';
import type { StepOutcome } from '../engine/events.js';
import { LIMITS } from '../system/limits.js';
import { OutputBuffer } from '../system/process/output-buffer.js';
import type { Sink } from './sink.js';
import { paint } from './style.js';

/** Prints steps' output as it comes, each stretch under its step's name. */
export class Follower {
  readonly #printed = new Map<Step, OutputBuffer>();
  readonly #color: boolean | undefined;
  readonly #sink: Sink;
  #lastPrinted: Step | undefined;
  #inLine = false;

  constructor(color: boolean | undefined, sink: Sink) {
    this.#color = color;
    this.#sink = sink;
  }

  print(step: Step, chunk: Buffer): void {
    if (chunk.length === 0) return;
    if (this.#lastPrinted !== step) {
      this.pause();
      this.#sink.stdout(`${paint(this.#color, 'dim', `${step.name}:`)}\n`);
      this.#lastPrinted = step;
    }
    this.#sink.stdout(chunk);
    this.#inLine = chunk.at(-1) !== 0x0a;
    const printed = this.#printed.get(step) ?? new OutputBuffer(LIMITS.outputBytes);
    printed.append(chunk);
    this.#printed.set(step, printed);
  }

  /** Make way for something else to be printed. */
  pause(): void {
    if (this.#inLine) this.#sink.stdout('\n');
    this.#inLine = false;
    this.#lastPrinted = undefined;
  }

  /** The outcome less the output that has been seen, which leaves what hookd added to it. */
  unseen(outcome: StepOutcome): StepOutcome {
    const printed = this.#printed.get(outcome.step)?.toBuffer();
    this.#printed.delete(outcome.step);
    if (!printed?.equals(outcome.output.subarray(0, printed.length))) return outcome;
    return { ...outcome, output: outcome.output.subarray(printed.length) };
  }
}
