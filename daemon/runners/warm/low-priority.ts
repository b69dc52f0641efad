import { watchSpareCores } from '../../system/processor-load.js';
import type { WarmProcess } from './warm-process.js';

const TICK_MS = 100;
/** So that the work ends even on a machine that is always busy. */
const LONGEST_PAUSE_TICKS = 3;
/** After a pause has shown that the load was our own, the next comes no sooner than this. */
const RESPITE_TICKS = 20;

/**
 * Low priority that can be shed, which a process's nice value cannot: a tool has to be at full
 * speed for the commit. These processes are paused most of the time that no core is to spare.
 */
export class LowPriority {
  readonly #processes = new Set<WarmProcess>();
  #timer: NodeJS.Timeout | undefined;
  #pauseLeft = 0;
  #respiteLeft = 0;

  add(process: WarmProcess): void {
    this.#processes.add(process);
    if (this.#pauseLeft > 0) process.pause();
    if (this.#timer) return;
    const spareCores = watchSpareCores();
    this.#timer = setInterval(() => this.#tick(spareCores()), TICK_MS).unref();
  }

  delete(process: WarmProcess): void {
    if (this.#processes.delete(process) && this.#pauseLeft > 0) process.resume();
  }

  #tick(spareCores: number): void {
    if (this.#processes.size === 0) {
      clearInterval(this.#timer);
      this.#timer = undefined;
      this.#pauseLeft = 0;
    } else if (this.#pauseLeft > 0) {
      const wasOurs = spareCores >= 0.5;
      this.#respiteLeft = wasOurs ? RESPITE_TICKS : 0;
      this.#pauseLeft = wasOurs ? 0 : this.#pauseLeft - 1;
      if (this.#pauseLeft === 0) for (const process of this.#processes) process.resume();
    } else if (this.#respiteLeft > 0) {
      this.#respiteLeft--;
    } else if (spareCores < 0.2) {
      this.#pauseLeft = LONGEST_PAUSE_TICKS;
      for (const process of this.#processes) process.pause();
    }
  }
}
