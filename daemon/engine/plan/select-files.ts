import path from 'node:path';
import type { Step } from '../../config/model.js';
import { passesTypes } from '../../files/filter.js';
import { matchPaths } from '../../files/match.js';
import { tagsOf, tagsOfContent } from '../../files/tags.js';
import type { WorkerPool } from '../../runners/pool.js';
import { HookdError } from '../../system/errors.js';
import { LIMITS } from '../../system/limits.js';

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

/** Tells whether a file exists and has the tags that a step asks for. Looks at each file once. */
export class TypeSelector {
  readonly #tags = new Map<string, ReadonlySet<string> | undefined>();
  readonly #root: string;

  constructor(root: string) {
    this.#root = root;
  }

  /** `file` is named from the step's folder. */
  accepts(step: Step, file: string): boolean {
    const location = this.#root + path.sep + fromRoot(step, file);
    if (!this.#tags.has(location)) this.#tags.set(location, tagsOrRefusal(location, file));
    const tags = this.#tags.get(location) ?? (step.includeDeleted ? deletedTags(file) : undefined);
    if (!tags || !passesTypes(step.filter, tags)) return false;
    return step.filter.accepts?.(location, file) ?? true;
  }
}

function tagsOrRefusal(location: string, file: string): ReadonlySet<string> | undefined {
  const tags = tagsOf(location);
  if (tags || !file.includes('\uFFFD')) return tags;
  throw new HookdError(
    `The file name ${JSON.stringify(file)} is not UTF-8, so it cannot be passed to a hook.`,
    { remedy: 'Rename the file, or exclude it in the config.' },
  );
}

function deletedTags(file: string): ReadonlySet<string> {
  return tagsOfContent(file, { executable: false, content: Buffer.alloc(0) });
}

export function fromRoot(step: Step, file: string): string {
  return step.dir === '' ? file : path.posix.join(step.dir, file);
}
