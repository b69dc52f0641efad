import { stripVTControlCharacters } from 'node:util';
import type { Step } from '../config/model.js';
import type { Sink } from './sink.js';
import { paint } from './style.js';
import { widthOf } from './width.js';

/** A quick run draws nothing. */
const TICK_MS = 200;
const TAIL_AFTER_MS = 1000;
const TAIL_LINES = 4;
const TAIL_BYTES = 4096;
const MOST_STEPS = 4;

interface Running {
  since: number;
  tail: Buffer;
  terminal: boolean;
}

/** The steps that are running and the last lines of slow ones, redrawn below the report. */
export class Progress {
  readonly #running = new Map<Step, Running>();
  readonly #columns: number;
  readonly #color: boolean | undefined;
  readonly #sink: Sink;
  #timer: NodeJS.Timeout | undefined;
  #drawn = 0;
  #isPaused = false;

  constructor(columns: number, color: boolean | undefined, sink: Sink) {
    this.#columns = columns;
    this.#color = color;
    this.#sink = sink;
  }

  start(step: Step, terminal: boolean): void {
    this.#running.set(step, { since: Date.now(), tail: Buffer.alloc(0), terminal });
    if (terminal) this.erase();
    this.#timer ??= setInterval(() => this.#draw(), TICK_MS).unref();
  }

  append(step: Step, chunk: Buffer): void {
    const running = this.#running.get(step);
    if (running) {
      running.tail = Buffer.concat([running.tail, chunk.subarray(-TAIL_BYTES)]).subarray(
        -TAIL_BYTES,
      );
    }
  }

  finish(step: Step): void {
    this.#running.delete(step);
  }

  pause(): void {
    this.#isPaused = true;
    this.erase();
  }

  resume(): void {
    this.#isPaused = false;
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#running.clear();
    this.erase();
  }

  erase(): void {
    if (this.#drawn > 0) this.#sink.stdout(`\r\x1b[${this.#drawn}A\x1b[J`);
    this.#drawn = 0;
  }

  #draw(): void {
    // A step that has the terminal may be asking a question on it.
    if (this.#isPaused || [...this.#running.values()].some((running) => running.terminal)) return;
    const lines = [...this.#running].slice(0, MOST_STEPS).flatMap(([step, { since, tail }]) => {
      const elapsed = Date.now() - since;
      const time = `${(elapsed / 1000).toFixed(1)} s`;
      const name = this.#fit(step.name, time.length + 1);
      const dots = '.'.repeat(
        Math.max(1, Math.min(79, this.#columns - 1) - widthOf(name) - time.length),
      );
      const recent = elapsed < TAIL_AFTER_MS ? [] : lastLines(tail);
      return [
        name + dots + time,
        ...recent.map((line) => paint(this.#color, 'dim', `  ${this.#fit(line, 2)}`)),
      ];
    });
    this.erase();
    if (lines.length > 0) this.#sink.stdout(`${lines.join('\n')}\n`);
    this.#drawn = lines.length;
  }

  /** A line that wrapped could not be erased. */
  #fit(text: string, reserved: number): string {
    const room = Math.max(0, this.#columns - 1 - reserved);
    const characters = [...text.replace(/\p{Cc}/gu, ' ')].slice(0, room);
    while (widthOf(characters.join('')) > room) characters.pop();
    return characters.join('');
  }
}

function lastLines(tail: Buffer): string[] {
  const lines = stripVTControlCharacters(tail.toString()).split(/[\r\n]+/);
  return lines.filter((line) => line.trim() !== '').slice(-TAIL_LINES);
}
