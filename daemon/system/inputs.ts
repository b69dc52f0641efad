import fs from 'node:fs';
import { errorCode } from './errors.js';

// A file stamped this recently could be written again without its stamp changing: some file
// systems keep time in whole seconds, and FAT in pairs of them.
const CLOCK_TICK_MS = 2000;

// Above this size, comparing content on every request costs more than it is worth.
const COMPARE_BYTES = 4 * 1024 * 1024;

interface Observation {
  stamp: string;
  /** Kept while the stamp is too fresh to be trusted alone. */
  content?: Buffer;
}

/**
 * The files and folders a cached value was made from, absent ones included.
 * Record each before reading it, and ask `unchanged` before reusing the value.
 */
export class Inputs {
  readonly #seen = new Map<string, Observation>();

  get paths(): string[] {
    return [...this.#seen.keys()];
  }

  /** Depend on a file's content or a folder's list of names. Returns its stat, if it exists. */
  watch(path: string): fs.Stats | undefined {
    const stat = statOrNothing(path);
    if (!this.#seen.has(path)) {
      const content = stat && isFresh(stat) ? contentOf(path, stat) : undefined;
      this.#seen.set(path, { stamp: stampOf(stat), content });
    }
    return stat;
  }

  unchanged(): boolean {
    for (const [path, seen] of this.#seen) {
      const stat = statOrNothing(path);
      if (stampOf(stat) !== seen.stamp) return false;
      if (!stat || !seen.content) continue;
      const settled = !isFresh(stat);
      if (!contentOf(path, stat)?.equals(seen.content)) return false;
      if (settled) seen.content = undefined;
    }
    return true;
  }
}

/** Changes whenever the file is written, replaced or given another mode, unless it `isFresh`. */
export function stampOf(stat: fs.Stats | undefined): string {
  return stat ? `${stat.ino}:${stat.size}:${stat.mode}:${stat.mtimeMs}:${stat.ctimeMs}` : 'absent';
}

/** Whether two stamps would be equal. Spelling out their times takes as long as a `stat` does. */
export function haveSameStamp(a: fs.Stats | undefined, b: fs.Stats | undefined): boolean {
  if (!a || !b) return a === b;
  const isSameFile = a.ino === b.ino && a.size === b.size && a.mode === b.mode;
  return isSameFile && a.mtimeMs === b.mtimeMs && a.ctimeMs === b.ctimeMs;
}

/** Whether a second write could still leave the same stamp. */
export function isFresh(stat: fs.Stats): boolean {
  return Date.now() - stat.ctimeMs < CLOCK_TICK_MS;
}

export function statOrNothing(path: string): fs.Stats | undefined {
  return unlessUnreachable(() => fs.statSync(path, { throwIfNoEntry: false }));
}

export function lstatOrNothing(path: string): fs.Stats | undefined {
  return unlessUnreachable(() => fs.lstatSync(path, { throwIfNoEntry: false }));
}

const UNREACHABLE = new Set(['ENOENT', 'ENOTDIR', 'ELOOP', 'EACCES', 'ENAMETOOLONG']);

function unlessUnreachable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (UNREACHABLE.has(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

function contentOf(path: string, stat: fs.Stats): Buffer | undefined {
  return unlessUnreachable(() => {
    if (stat.isDirectory()) return Buffer.from(fs.readdirSync(path).join('/'));
    return stat.isFile() && stat.size <= COMPARE_BYTES ? fs.readFileSync(path) : undefined;
  });
}
