import path from 'node:path';
import { LRUCache } from 'lru-cache';
import type { RepoContext } from '../git/repository.js';
import { gitSetting } from '../git/settings.js';
import { trackedBelowRoot } from '../git/tracked-names.js';
import { hookdFolders } from '../store/folders.js';
import { HookdError } from '../system/errors.js';
import { Inputs, lstatOrNothing, statOrNothing } from '../system/inputs.js';
import type { Format } from './format.js';
import { formatOf, FORMATS } from './formats.js';
import { holdsConfig } from './lint-staged/manifest.js';
import { PROJECT_FILES } from './pre-commit/names.js';

/** Which files make up a repository's config. Paths are absolute. */
export interface Found {
  /** Absent when overlays stand alone. */
  owner?: { file: string; format: Format };
  /** The user named it, rather than leaving it to be found. */
  chosen: boolean;
  ignored: string[];
  /** Weakest first. */
  overlays: string[];
}

interface Survey {
  configs: { file: string; format: Format }[];
  overlays: string[];
}

const SHARED_OVERLAY = ['hookd.yaml', 'hookd.yml'];
const LOCAL_OVERLAY = ['hookd.local.yaml', 'hookd.local.yml'];

const surveys = new LRUCache<string, { survey: Survey; inputs: Inputs }>({ max: 256 });

export async function findConfig(context: RepoContext, given?: string): Promise<Found> {
  const { configs: present, overlays } = await surveyRoot(context.repo.root);
  const configs = withNamed(present, context);
  const personal = firstPresent(hookdFolders(context.env).config, SHARED_OVERLAY);
  const all = [...new Set([...personal, ...overlays])];
  const chosen = given ? path.resolve(context.cwd, given) : await chosenInGit(context);
  const others = configs.map(({ file }) => file).filter((file) => file !== chosen);
  if (!chosen) {
    const owner =
      configs[0] ?? (await outermostProject(context)) ?? (await nestedLintStaged(context));
    return { owner, chosen: false, ignored: others.slice(1), overlays: all };
  }
  if (isOverlay(chosen)) {
    return { chosen: true, ignored: others, overlays: [...new Set([...all, chosen])] };
  }
  const owner = { file: chosen, format: formatOf(chosen).format };
  return { owner, chosen: true, ignored: others, overlays: all };
}

export function isOverlay(file: string): boolean {
  return [...SHARED_OVERLAY, ...LOCAL_OVERLAY].includes(path.basename(file));
}

function withNamed(configs: Survey['configs'], { env, repo }: RepoContext): Survey['configs'] {
  return FORMATS.flatMap((format) => {
    const named = format.namedBy && env[format.namedBy];
    if (named) return { file: path.resolve(repo.root, named), format };
    return configs.filter((config) => config.format === format);
  });
}

/** A workspace needs no config at its root. */
async function outermostProject(context: RepoContext): Promise<Found['owner']> {
  const nested = await trackedBelowRoot(context, PROJECT_FILES);
  if (nested.length === 0) return undefined;
  const { nestedConfigs } = await import('./pre-commit/workspace.js');
  const name = nestedConfigs({ context, nested, inputs: new Inputs() }).at(-1);
  const file = name && path.join(context.repo.root, name);
  return file ? { file, format: formatOf(file).format } : undefined;
}

/** Nor does lint-staged. */
async function nestedLintStaged(context: RepoContext): Promise<Found['owner']> {
  const { configsBelowRoot } = await import('./lint-staged/search.js');
  const file = (await configsBelowRoot(context))
    .map((name) => path.join(context.repo.root, name))
    .find((each) => statOrNothing(each) && holdsConfig(each, new Inputs()));
  return file ? { file, format: formatOf(file).format } : undefined;
}

async function chosenInGit(context: RepoContext): Promise<string | undefined> {
  const value = (await gitSetting(context, 'hookd.config'))?.value;
  if (!value) return undefined;
  const file = path.resolve(context.repo.root, value);
  if (statOrNothing(file)) return file;
  throw new HookdError(`git's hookd.config names ${value}, which does not exist.`, {
    remedy: 'Correct it with `git config hookd.config FILE`, or `git config --unset hookd.config`.',
  });
}

// Watching a few folders stands in for a stat of every name that every format may have.
async function surveyRoot(root: string): Promise<Survey> {
  const cached = surveys.get(root);
  if (cached?.inputs.unchanged()) return cached.survey;

  const inputs = new Inputs();
  inputs.watch(root);
  const configs: Survey['configs'] = [];
  for (const format of FORMATS) {
    for (const file of format.files.map((name) => path.join(root, name))) {
      const folder = path.dirname(file);
      const rootSeesIt = path.dirname(folder) === root && !lstatOrNothing(folder);
      if (folder !== root && !rootSeesIt) inputs.watch(folder);
      // A link that leads nowhere still counts, so that it is reported and not passed over.
      if (lstatOrNothing(file) && ((await format.claims?.(file, inputs)) ?? true)) {
        configs.push({ file, format });
      }
    }
  }
  const overlays = [SHARED_OVERLAY, LOCAL_OVERLAY].flatMap((names) => firstPresent(root, names));
  const survey = { configs, overlays };
  surveys.set(root, { survey, inputs });
  return survey;
}

function firstPresent(folder: string, names: readonly string[]): string[] {
  const file = names.map((name) => path.join(folder, name)).find(lstatOrNothing);
  return file ? [file] : [];
}
