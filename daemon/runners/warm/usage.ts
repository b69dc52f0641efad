const MiB = 2 ** 20;

/** A process has loaded what it needs by the time it has answered this often. */
const SETTLED_AFTER = 3;

/** What a warm process has cost and saved so far. */
export class Usage {
  runs = 0;
  bytes = 0;
  #answers = 0;
  #settledBytes = 0;
  #firstMs = 0;
  /** How much of the first answer was the tool's own work. A warm-up has none. */
  #workMs = 0;

  add({ isRun, ms, bytes }: { isRun: boolean; ms: number; bytes: number }): void {
    if (this.#answers === 0) this.#firstMs = ms;
    else if (isRun && this.runs === this.#answers) {
      this.#workMs = Math.min(this.#workMs || Infinity, ms);
    }
    if (this.#answers++ < SETTLED_AFTER) this.#settledBytes = Math.max(this.#settledBytes, bytes);
    if (isRun) this.runs++;
    this.bytes = bytes;
  }

  /**
   * The time that it is likely to save, for each byte that it holds. A process that has been used
   * often and lately is the likelier to be used again.
   */
  worth(idleMs: number): number {
    const savedMs = Math.max(this.#firstMs - this.#workMs, 1);
    const likelihood = (1 + Math.min(this.runs, 4)) / (1 + idleMs / (5 * 60_000));
    return (savedMs * likelihood) / Math.max(this.bytes, MiB);
  }

  /** Whether a new process would be much smaller, or would fit where this one no longer does. */
  hasGrown(budgetBytes: number): boolean {
    const settled = this.#settledBytes;
    if (this.bytes > budgetBytes) return settled <= budgetBytes;
    return this.bytes > Math.max(2 * settled, settled + 400 * MiB);
  }
}
