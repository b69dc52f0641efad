import os from 'node:os';
import type { Piscina } from 'piscina';
import { errorCode, HookdError } from '../system/errors.js';
import type * as tasks from './worker.js';

type Tasks = typeof tasks;

/** For all threads but one. Each holds some 30 MB, and garbage that it is too idle to collect. */
const IDLE_MS = 5000;
const HEAP_MB = 1536;
/** Fewer files than this take less time than starting a thread does. */
const SMALLEST_SHARE = 200;
const MOST_THREADS = 4;

/** How many threads are worth having for built-ins on this many files. */
export function threadsFor(files: number): number {
  const worthwhile = Math.max(1, Math.floor(files / SMALLEST_SHARE));
  return Math.min(os.availableParallelism(), MOST_THREADS, worthwhile);
}

/** Threads for work that could hold up or exhaust the daemon's own: built-ins and slow patterns. */
export class WorkerPool {
  #pool: Promise<Piscina> | undefined;

  /** Aborting ends the thread, so a task must have no effects of its own. */
  async run<Name extends keyof Tasks>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
    signal: AbortSignal,
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    const pool = await (this.#pool ??= createPool());
    try {
      return (await pool.run(input, { name, signal })) as Awaited<ReturnType<Tasks[Name]>>;
    } catch (error) {
      signal.throwIfAborted();
      if (errorCode(error) !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      throw new HookdError(`A built-in hook needed more than ${HEAP_MB} MB of memory.`, {
        remedy: 'Exclude the largest files from it.',
      });
    }
  }

  async close(): Promise<void> {
    await (await this.#pool)?.destroy();
  }
}

async function createPool(): Promise<Piscina> {
  const { Piscina } = await import('piscina');
  return new Piscina({
    filename: new URL('worker.js', import.meta.url).href,
    minThreads: 1,
    // Spare threads, so that a task that never ends cannot starve other repositories.
    maxThreads: os.availableParallelism() + 2,
    idleTimeout: IDLE_MS,
    env: {},
    recordTiming: false,
    resourceLimits: {
      maxOldGenerationSizeMb: HEAP_MB,
      maxYoungGenerationSizeMb: 8,
      stackSizeMb: 8,
    },
  });
}
