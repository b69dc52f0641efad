import path from 'node:path';
import { LRUCache } from 'lru-cache';
import type { RepoContext } from '../../git/repository.js';
import { git, splitNul } from '../../git/run.js';
import { HookdError } from '../../system/errors.js';
import { Inputs, lstatOrNothing } from '../../system/inputs.js';
import { isBelow, upwardsFrom } from '../../system/paths.js';
import { readDocument } from '../document/read.js';
import { nameFrom } from '../file-name.js';
import { readGlobs, type Glob } from './globs.js';
import { holdsConfig, isManifest, LINT_STAGED_FILES } from './manifest.js';

export interface ConfigFile {
  file: string;
  name: string;
  /** Absent for JavaScript, which only a run may evaluate. */
  globs?: Glob[];
}

export interface Search {
  /** In the order in which they claim files: the deepest first. */
  configs: ConfigFile[];
  /** Why other files could not be parsed. */
  faults: HookdError[];
  warnings: string[];
  inputs: Inputs;
}

const searches = new LRUCache<string, { search: Search; listed: string }>({ max: 128 });

/** The configs that lint-staged would use in the folder `cwd`, or the one that is `named`. */
export async function searchConfigs(
  context: RepoContext,
  cwd: string,
  named?: string,
): Promise<Search> {
  const { root } = context.repo;
  const listed = named
    ? []
    : (await configsBelowRoot(context))
        .map((file) => path.join(root, file))
        .filter((file) => isBelow(cwd, file));
  const key = JSON.stringify([root, cwd, named]);
  const cached = searches.get(key);
  if (cached?.listed === listed.join('\0') && cached.search.inputs.unchanged()) {
    return cached.search;
  }

  const search: Search = { configs: [], faults: [], warnings: [], inputs: new Inputs() };
  const files = named
    ? [named]
    : inOrder([
        ...listed.filter((file) => search.inputs.watch(file)),
        ...nearest(cwd, search.inputs),
      ]);
  for (const file of files) await addConfig(search, file, nameFrom(root, file));
  searches.set(key, { search, listed: listed.join('\0') });
  return search;
}

/** The files in subfolders with one of lint-staged's names, tracked or not, unless git ignores them. */
export async function configsBelowRoot(context: RepoContext): Promise<string[]> {
  const { root, bare } = context.repo;
  if (bare) return [];
  const list = ['ls-files', '-z', '--deduplicate', '--cached', '--others', '--exclude-standard'];
  const patterns = LINT_STAGED_FILES.map((name) => `*/${name}`);
  return splitNul(
    await git({ ...context, cwd: root }, [...list, '--', ...patterns], { globs: true }),
  );
}

/** The first folder on the way up that has any of the names ends the search, config or not. */
function nearest(cwd: string, inputs: Inputs): string[] {
  for (const folder of upwardsFrom(cwd)) {
    inputs.watch(folder);
    const files = LINT_STAGED_FILES.map((name) => path.join(folder, name)).filter(lstatOrNothing);
    if (files.length > 0) return files;
  }
  return [];
}

function inOrder(files: string[]): string[] {
  const depth = (file: string): number => file.split(path.sep).length;
  return [...new Set(files)].sort((a, b) => depth(b) - depth(a) || (a < b ? -1 : 1));
}

async function addConfig(search: Search, file: string, name: string): Promise<void> {
  const { inputs } = search;
  if (inputs.watch(file) && /\.[cm]?[jt]s$/.test(file)) {
    return void search.configs.push({ file, name });
  }
  if (!holdsConfig(file, inputs)) return;
  let document;
  try {
    // With no extension it is YAML, which covers JSON but not JSON's comments.
    const asJson =
      path.extname(file) === '' &&
      (await readDocument(file, name, { syntax: 'json' }).catch(() => undefined));
    document = asJson || (await readDocument(file, name));
  } catch (error) {
    if (!(error instanceof HookdError)) throw error;
    return void search.faults.push(error);
  }
  const place = isManifest(file) ? document.at('lint-staged') : document;
  if (place.value === undefined || place.value === null) return;
  search.configs.push({
    file,
    name,
    globs: readGlobs(place, 'data', (text) => search.warnings.push(text)),
  });
}
