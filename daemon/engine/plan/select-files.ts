import path from 'node:path';
import type { Step } from '../../config/model.js';
import { passesTypes } from '../../files/filter.js';
import { matchPaths } from '../../files/match.js';
import { tagsOf, tagsOfContent } from '../../files/tags.js';
import type { WorkerPool } from '../../runners/pool.js';
import { HookdError } from '../../system/errors.js';
import { LIMITS } from '../../system/limits.js';

/** By name from the root: the path of a copy of a file, or its content. */
export type Copies = ReadonlyMap<string, string | Buffer>;

/** How long patterns may hold up the daemon's own thread before they move to a worker. */
const PATIENCE_MS = 50;

/** For each step, the files that its patterns accept, named from its `dir`. */
export async function selectByName(
  steps: readonly Step[],
  paths: readonly string[],
  pool: WorkerPool,
  signal: AbortSignal,
): Promise<string[][]> {
  const filters = steps.map(({ dir, filter }) => ({ dir, rules: filter.rules }));
  let result = matchPaths({ paths, filters, timeoutMs: PATIENCE_MS });
  if ('stuck' in result) {
    result = await pool.run('matchPaths', { paths, filters, timeoutMs: LIMITS.patternMs }, signal);
  }
  if ('matches' in result) return result.matches;
  const { pattern, path: file } = result.stuck;
  throw new HookdError(
    `The pattern \`${pattern}\` was still running after ${LIMITS.patternMs / 1000} s, on ${file}.`,
    {
      remedy: 'Simplify it: nested repeats such as (a+)+ can backtrack without end.',
    },
  );
}

/** Narrows a step's files to those that exist and have the right tags. Looks at each file once. */
export class TypeSelector {
  readonly #tags = new Map<string, ReadonlySet<string> | undefined>();
  readonly #root: string;
  readonly #copies: Copies;

  /** `copies` says where to look instead, for files whose staged content is elsewhere. */
  constructor(root: string, copies: Copies = new Map()) {
    this.#root = root;
    this.#copies = copies;
  }

  select(step: Step, files: readonly string[]): string[] {
    return files.filter((file) => {
      const name = fromRoot(step, file);
      const tags = this.#tagsOf(name) ?? (step.includeDeleted ? deletedTags(file) : undefined);
      if (!tags || !passesTypes(step.filter, tags)) return false;
      return step.filter.accepts?.(this.#locate(name), file) ?? true;
    });
  }

  #locate(file: string): string {
    const copy = this.#copies.get(file);
    return typeof copy === 'string' ? copy : this.#root + path.sep + file;
  }

  #tagsOf(file: string): ReadonlySet<string> | undefined {
    if (!this.#tags.has(file)) {
      const content = this.#copies.get(file);
      const found = tagsOf(this.#locate(file));
      const tags =
        found && content instanceof Buffer
          ? tagsOfContent(file, { executable: found.has('executable'), content })
          : found;
      if (!tags && file.includes('\uFFFD')) {
        throw new HookdError(
          `The file name ${JSON.stringify(file)} is not UTF-8, so it cannot be passed to a hook.`,
          {
            remedy: 'Rename the file, or exclude it in the config.',
          },
        );
      }
      this.#tags.set(file, tags);
    }
    return this.#tags.get(file);
  }
}

function deletedTags(file: string): ReadonlySet<string> {
  return tagsOfContent(file, { executable: false, content: Buffer.alloc(0) });
}

export function fromRoot(step: Step, file: string): string {
  return step.dir === '' ? file : `${step.dir}/${file}`;
}
