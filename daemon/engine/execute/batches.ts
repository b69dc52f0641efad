import os from 'node:os';
import type { Environment } from '../../system/context.js';
import { HookdError } from '../../system/errors.js';

// The least that Linux promises for arguments and environment together, and its cap on any one
// argument, such as a `sh -c` script. Windows allows a command line of 32,767 characters.
const COMMAND_BYTES = (process.platform === 'win32' ? 32 : 128) * 1024 - 2048;
/** Systems allow more than they promise, so a large environment still leaves room to work in. */
const LEAST_ROOM = 8192;
const SMALLEST_SHARE = 4;

export interface BatchOptions {
  commandFor(files: readonly string[]): readonly string[];
  env: Environment;
  /** Share the files out among the cores. */
  spread: boolean;
  smallestShare?: number;
  maxFiles?: number;
}

/** Split files over as many commands as the system's limits, and the cores, call for. */
export function makeBatches(files: readonly string[], options: BatchOptions): string[][] {
  if (files.length === 0) return [[]];
  const share = Math.max(
    options.smallestShare ?? SMALLEST_SHARE,
    Math.ceil(files.length / os.availableParallelism()),
  );
  const most = Math.min(options.spread ? share : Infinity, options.maxFiles ?? Infinity);
  if (files.length <= most && sizeOf(options.commandFor(files)) <= LEAST_ROOM) return [[...files]];

  const { env } = options;
  const variables =
    process.platform === 'win32' ? [] : [...Object.keys(env), ...Object.values(env)];
  const fixed = sizeOf(options.commandFor([]));
  const room = Math.max(COMMAND_BYTES - fixed - sizeOf(variables), LEAST_ROOM);
  const batches: string[][] = [[]];
  let used = 0;
  for (const file of files) {
    const size = sizeOf([file]);
    if (size > room) throw new HookdError(`The name of ${file} is too long for a command line.`);
    if (used + size > room || batches.at(-1)?.length === most) {
      batches.push([]);
      used = 0;
    }
    batches.at(-1)?.push(file);
    used += size;
  }

  // A template may quote each name, or use it more than once.
  const fit = (batch: string[]): string[][] => {
    if (batch.length < 2 || sizeOf(options.commandFor(batch)) <= fixed + room) return [batch];
    const half = Math.ceil(batch.length / 2);
    return [...fit(batch.slice(0, half)), ...fit(batch.slice(half))];
  };
  return batches.flatMap(fit);
}

/** Each word also costs its terminator and a pointer. */
function sizeOf(words: readonly string[]): number {
  return Buffer.byteLength(words.join('')) + 9 * words.length;
}

/** A name that a tool cannot take for an option. */
export function asOperand(file: string): string {
  return file.startsWith('-') ? `./${file}` : file;
}
