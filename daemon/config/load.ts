import { LRUCache } from 'lru-cache';
import type { RepoContext } from '../git/repository.js';
import { trackedBelowRoot } from '../git/tracked-names.js';
import { recordClones } from '../store/users.js';
import { Inputs, lstatOrNothing } from '../system/inputs.js';
import { nameFrom } from './file-name.js';
import { findConfig, usesWorkspaces, type Found } from './find.js';
import type { ReadRequest } from './format.js';
import { namesBehind } from './linked-names.js';
import type { Config, Plan } from './model.js';
import { withSkips } from './skip.js';

export { validateFile } from './validate.js';

interface Loaded {
  config: Config | undefined;
  inputs: Inputs;
  /** All that it was made from, apart from the content of files. */
  origin: string;
  /** The variables that the config itself read. */
  watched: Map<string, string | undefined>;
}

const FOLDER_VARIABLES = ['HOME', 'HOOKD_HOME', 'XDG_CONFIG_HOME', 'XDG_CACHE_HOME'];

/** By root, and then by the path that was asked for. */
const loaded = new LRUCache<string, LRUCache<string, Loaded>>({ max: 128 });

/** A repository's config with its overlays, if it has any. While unchanged it costs a few stats. */
export async function loadConfig(
  context: RepoContext,
  options: { path?: string } = {},
): Promise<Config | undefined> {
  const found = await findConfig(context, options.path);
  const { owner } = found;
  if (options.path && owner && !lstatOrNothing(owner.file)) return undefined;

  const isAlone = found.chosen || !(await usesWorkspaces(context));
  const nested = isAlone ? [] : await trackedBelowRoot(context, owner?.format.nested ?? []);
  const variables = [...FOLDER_VARIABLES, ...(owner?.format.variables ?? [])];
  const origin = JSON.stringify([found, nested, variables.map((name) => context.env[name])]);
  const known = loaded.get(context.repo.root) ?? new LRUCache<string, Loaded>({ max: 4 });
  loaded.set(context.repo.root, known);
  const cached = known.get(options.path ?? '');
  const agrees = [...(cached?.watched ?? [])].every(([name, value]) => context.env[name] === value);
  if (cached?.origin === origin && agrees && cached.inputs.unchanged()) return cached.config;

  const inputs = new Inputs();
  const watched: Loaded['watched'] = new Map();
  const watchVariable = (name: string): void => void watched.set(name, context.env[name]);
  const config = await readConfig(found, { context, nested, inputs, watchVariable });
  known.set(options.path ?? '', { config, inputs, origin, watched });
  return config;
}

/** The files, present or not, that the last `loadConfig` of this root read. */
export function configFiles(root: string): string[] {
  return loaded.get(root)?.get('')?.inputs.paths ?? [];
}

export function forgetConfig(root: string): void {
  loaded.delete(root);
}

async function readConfig(
  found: Found,
  given: Pick<ReadRequest, 'context' | 'nested' | 'inputs' | 'watchVariable'>,
): Promise<Config | undefined> {
  const { owner, overlays } = found;
  const named = (file: string): string => nameFrom(given.context.repo.root, file);
  const warnings = new Set<string>();
  const used = new Set<string>();
  const request = {
    ...given,
    chosen: found.chosen,
    offline: false,
    warn: (text: string) => void warnings.add(text),
    use: (file: string) => void used.add(file),
  };

  let reading;
  if (owner) {
    const { read } = await owner.format.reader();
    reading = await read({ ...request, file: owner.file, name: named(owner.file) });
  }
  if (overlays.length > 0) {
    const { withOverlays } = await import('./overlay/apply.js');
    reading = await withOverlays(reading, found, request);
  }
  if (!reading) return undefined;

  const { events, dormant, ids, settings, plan } = reading;
  const main = owner?.file ?? overlays.find((file) => named(file) !== file) ?? overlays[0] ?? '';
  recordClones(given.context, main, given.inputs.paths);
  return {
    format: owner?.format.name ?? 'hookd',
    path: named(main),
    ignored: found.ignored.filter((file) => !used.has(file)).map(named),
    warnings: [...warnings],
    events,
    dormant,
    ids,
    settings,
    tests: reading.tests,
    plan: async (context, trigger) =>
      withSkips(withLinkTargets(await plan(context, trigger), context.repo.root), context.env),
  };
}

/** A config that must be staged may be a link, and an edit to its target counts as well. */
function withLinkTargets({ steps, policy }: Plan, root: string): Plan {
  const names = policy.mustBeStaged.flatMap((name) => [name, ...namesBehind(root, name)]);
  return { steps, policy: { ...policy, mustBeStaged: [...new Set(names)] } };
}
