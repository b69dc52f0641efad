import os from 'node:os';

// A job may itself be waiting for a run: a hook that commits, or a test suite that uses hookd.
// And one repository's long tests must not hold up another's commit. So a run with nothing
// going waits only this long before it starts one job over the limit.
const PATIENCE_MS = 2000;

interface Waiter {
  owner: object;
  since: number;
  start: () => void;
}

/** The one limit on how many hook processes run at once, whichever run they belong to. */
export class JobSlots {
  readonly limit: number;
  readonly #running = new Map<object, number>();
  #total = 0;
  #waiting: Waiter[] = [];

  constructor(limit: number) {
    this.limit = limit;
  }

  get idleCores(): number {
    return Math.max(0, os.availableParallelism() - this.#total);
  }

  /** `owner` stands for the run. */
  async run<T>(owner: object, signal: AbortSignal, job: () => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    if (this.#total < this.limit) this.#count(owner, 1);
    else await this.#wait(owner, signal);
    try {
      return await job();
    } finally {
      this.#count(owner, -1);
      this.#admit();
    }
  }

  #wait(owner: object, signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setInterval(() => this.#admit(), PATIENCE_MS / 4);
      const leave = (): void => {
        clearInterval(timer);
        signal.removeEventListener('abort', onAbort);
        this.#waiting = this.#waiting.filter((other) => other !== waiter);
      };
      const onAbort = (): void => {
        leave();
        reject(signal.reason as Error);
      };
      const start = (): void => {
        leave();
        this.#count(owner, 1);
        resolve();
      };
      const waiter: Waiter = { owner, since: Date.now(), start };
      signal.addEventListener('abort', onAbort);
      this.#waiting.push(waiter);
    });
  }

  #admit(): void {
    for (const { owner, since, start } of this.#waiting) {
      const starved = !this.#running.has(owner) && Date.now() - since >= PATIENCE_MS;
      if (this.#total < this.limit || starved) start();
    }
  }

  #count(owner: object, change: number): void {
    this.#total += change;
    const jobs = (this.#running.get(owner) ?? 0) + change;
    if (jobs > 0) this.#running.set(owner, jobs);
    else this.#running.delete(owner);
  }
}
