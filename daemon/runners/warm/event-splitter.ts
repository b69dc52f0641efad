import type { WarmToolEvent } from './protocol.js';

interface Listeners {
  onOutput: (chunk: Buffer) => void;
  onEvent: (event: WarmToolEvent) => void;
}

/** Separates a warm process's events from the tool's output, wherever the stream is cut. */
export class EventSplitter {
  readonly #marker: Buffer;
  readonly #listeners: Listeners;
  #held: Buffer = Buffer.alloc(0);

  /** `marker` begins with its only NUL. */
  constructor(marker: string, listeners: Listeners) {
    this.#marker = Buffer.from(marker);
    this.#listeners = listeners;
  }

  push(chunk: Buffer): void {
    this.#held = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    for (let start; (start = this.#held.indexOf(this.#marker)) >= 0;) {
      this.#release(start);
      const end = this.#held.indexOf('\n');
      if (end < 0) return;
      const line = this.#held.toString('utf8', this.#marker.length, end);
      this.#held = this.#held.subarray(end + 1);
      const event = parse(line);
      if (event) this.#listeners.onEvent(event);
    }
    const tail = this.#held.subarray(Math.max(this.#held.lastIndexOf(0), 0));
    const mayBeMarker = this.#marker.subarray(0, tail.length).equals(tail);
    this.#release(this.#held.length - (mayBeMarker ? tail.length : 0));
  }

  flush(): void {
    this.#release(this.#held.length);
  }

  #release(length: number): void {
    if (length > 0) this.#listeners.onOutput(this.#held.subarray(0, length));
    this.#held = this.#held.subarray(length);
  }
}

// A process killed in the middle of an event leaves half of one.
function parse(line: string): WarmToolEvent | undefined {
  try {
    return JSON.parse(line) as WarmToolEvent;
  } catch {
    return undefined;
  }
}
