const NOTHING = Buffer.alloc(0);

/** Collects a stream. Past `limit` bytes it keeps the start and the end, and notes the gap. */
export class OutputBuffer {
  readonly #half: number;
  readonly #head: Buffer[] = [];
  readonly #tail: Buffer[] = [];
  #headBytes = 0;
  #tailBytes = 0;
  #dropped = 0;

  constructor(limit = Infinity) {
    this.#half = Math.floor(limit / 2);
  }

  append(chunk: Buffer): void {
    const head = chunk.subarray(0, Math.min(chunk.length, this.#half - this.#headBytes));
    if (head.length > 0) this.#head.push(head);
    this.#headBytes += head.length;
    if (head.length === chunk.length) return;

    this.#tail.push(chunk.subarray(head.length));
    this.#tailBytes += chunk.length - head.length;
    while (this.#tailBytes > this.#half) {
      const oldest = this.#tail.shift() as Buffer;
      const cut = Math.min(oldest.length, this.#tailBytes - this.#half);
      if (cut < oldest.length) this.#tail.unshift(oldest.subarray(cut));
      this.#tailBytes -= cut;
      this.#dropped += cut;
    }
  }

  toBuffer(): Buffer {
    if (this.#headBytes + this.#tailBytes + this.#dropped === 0) return NOTHING;
    const note = this.#dropped > 0 ? `\n[hookd left out ${this.#dropped} bytes of output]\n` : '';
    return Buffer.concat([...this.#head, Buffer.from(note), ...this.#tail]);
  }
}
