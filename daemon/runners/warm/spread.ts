// A slow tool's files are shared among idle cores. The time of earlier runs decides only how many
// processes work at once: each of these tools gives a file the same verdict in any company.

import path from 'node:path';
import { LRUCache } from 'lru-cache';
import type { RunContext } from '../../system/context.js';
import { statOrNothing } from '../../system/inputs.js';
import { behaviourOf, isToolConfig, simpleCommand } from '../tools/index.js';
import type { Identity } from './pool.js';

const JUDGES_EACH_FILE_ALONE = new Set(
  `eslint prettier markdownlint autoflake black codespell flake8 isort pycodestyle pyflakes pyupgrade
  yamllint`.split(/\s+/),
);

/** With these a tool adds up over its files, prints one document, or writes one cache file. */
const SPANS_FILES =
  /(?:^| )(?:--max-warnings(?![ =]0(?: |$))|--(?:cache|count|statistics|summary|benchmark|format|output|json)|-[fojs](?: |$))/;

/** Less work than this is not worth a process of its own. */
const SMALLEST_SHARE_MS = 150;

/** A command that can be divided, and the files that end it. */
export interface Divisible {
  head: string[];
  files: readonly string[];
  sizes: number[];
}

export function divisible(
  context: RunContext,
  argv: readonly string[],
  { tool }: Identity,
  files: readonly string[],
): Divisible | undefined {
  if (files.length === 0 || !JUDGES_EACH_FILE_ALONE.has(tool)) return undefined;
  const words = simpleCommand(argv);
  const head = words.slice(0, -files.length);
  const endsWithFiles = files.every((file, index) => words[head.length + index] === file);
  if (!endsWithFiles || SPANS_FILES.test(head.join(' '))) return undefined;
  const { effect, readsOtherFiles } = behaviourOf(context, head);
  // One process must not read a file while another is in the middle of fixing it.
  const mayReadAFix = effect === 'writes' && (readsOtherFiles || files.some(isToolConfig));
  if (effect === 'unknown' || mayReadAFix) return undefined;
  const sizes = files.map((file) => statOrNothing(path.resolve(context.cwd, file))?.size ?? 0);
  return { head, files, sizes };
}

/** How long each tool has taken for a byte of its files. */
export class Speeds {
  readonly #msPerByte = new LRUCache<string, number>({ max: 256 });

  record({ key }: Identity, { sizes }: Divisible, ms: number): void {
    this.#msPerByte.set(key, ms / Math.max(sum(sizes), 1));
  }

  /** How many processes these files could keep busy. */
  processesFor({ key }: Identity, { sizes }: Divisible): number {
    const msPerByte = this.#msPerByte.get(key) ?? 0;
    // The largest file takes as long as it takes, so only the others can be moved off its core.
    const movable = sum(sizes) - sizes.reduce((a, b) => Math.max(a, b), 0);
    return Math.min(sizes.length, 1 + Math.floor((movable * msPerByte) / SMALLEST_SHARE_MS));
  }
}

/** At most `count` parts of about the same size, in order, so that their output is too. */
export function divide({ head, files, sizes }: Divisible, count: number): Divisible[] {
  const total = sum(sizes) + 1;
  const parts = new Map<number, Divisible & { files: string[] }>();
  let before = 0;
  for (const [index, size] of sizes.entries()) {
    const at = Math.floor((count * (before + size / 2)) / total);
    const part = parts.get(at) ?? { head, files: [], sizes: [] };
    parts.set(at, part);
    part.files.push(files[index] as string);
    part.sizes.push(size);
    before += size;
  }
  return [...parts.values()];
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}
