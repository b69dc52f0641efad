import fs from 'node:fs';
import { Inputs, statOrNothing } from '../../../../system/inputs.js';

/** The ways in which code can depend on a path. */
export type Look = 'watch' | 'probe' | 'follow';

/** What the file system said when it was first asked, and whether it would still say that. */
export class Observations {
  readonly #inputs = new Inputs();
  readonly #watched = new Map<string, boolean>();
  readonly #kinds = new Map<string, string>();
  readonly #targets = new Map<string, string>();

  get size(): number {
    return this.#watched.size + this.#kinds.size;
  }

  /** Depend on a file's content or a folder's names. Returns whether it exists. */
  watch(path: string): boolean {
    return once(this.#watched, path, () => this.#inputs.watch(path) !== undefined);
  }

  isWatched(path: string): boolean {
    return this.#watched.has(path);
  }

  /** Depend on whether a path is a `file`, a `folder` or `absent`. */
  probe(path: string): string {
    return once(this.#kinds, path, kindOf);
  }

  /** Depend on where a path leads. */
  follow(path: string): string {
    return once(this.#targets, path, targetOf);
  }

  unchanged(): boolean {
    return (
      [...this.#kinds].every(([path, kind]) => kindOf(path) === kind) &&
      [...this.#targets].every(([path, target]) => targetOf(path) === target) &&
      this.#inputs.unchanged()
    );
  }
}

function once<Value>(
  seen: Map<string, Value>,
  path: string,
  observe: (path: string) => Value,
): Value {
  if (!seen.has(path)) seen.set(path, observe(path));
  return seen.get(path) as Value;
}

function kindOf(path: string): string {
  const stat = statOrNothing(path);
  return stat ? (stat.isDirectory() ? 'folder' : 'file') : 'absent';
}

function targetOf(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch {
    return '';
  }
}
