import fs from 'node:fs';
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { earlierHooksPath } from '../git/hooks-path.js';
import type { RepoContext } from '../git/repository.js';
import { gitSetting } from '../git/settings.js';
import { trackedBelowRoot } from '../git/tracked-names.js';
import { hookdFolders } from '../store/folders.js';
import { isEnabled } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { Inputs, lstatOrNothing, statOrNothing } from '../system/inputs.js';
import { textIfReadable } from '../system/reading.js';
import type { Candidate, Format } from './format.js';
import { formatOf, FORMATS, LINT_STAGED, PACKAGE_FORMATS } from './formats.js';
import { withHooksPath } from './hooks-path.js';
import { holdsConfig } from './lint-staged/manifest.js';
import { PROJECT_FILES } from './pre-commit/names.js';

/** Which files make up a repository's config. Paths are absolute. */
export interface Found {
  /** Absent when overlays stand alone. */
  owner?: Candidate;
  /** The user named it, rather than leaving it to be found. */
  chosen: boolean;
  ignored: string[];
  /** Weakest first. */
  overlays: string[];
}

interface Survey {
  configs: Candidate[];
  overlays: string[];
}

const SHARED_OVERLAY = ['hookd.yaml', 'hookd.yml'];
const LOCAL_OVERLAY = ['hookd.local.yaml', 'hookd.local.yml'];

const VENDORED =
  /(^|\/)(node_modules|vendor|third[-_]party|(__)?fixtures?(__)?|examples?|templates?)\//;

const surveys = new LRUCache<string, { survey: Survey; inputs: Inputs }>({ max: 256 });

export async function findConfig(context: RepoContext, given?: string): Promise<Found> {
  const hooksPath =
    (await earlierHooksPath(context))?.value ??
    linkedHooksFolder(context) ??
    (await gitSetting(context, 'hookd.scripts'))?.value;
  const { configs: present, overlays } = await surveyRoot(context.repo.root, hooksPath);
  const configs = withNamed(present, context);
  const personal = firstPresent(hookdFolders(context.env).config, SHARED_OVERLAY);
  const all = [...new Set([...personal, ...overlays])];
  const chosen = given ? path.resolve(context.cwd, given) : await chosenInGit(context);
  const preferred = (await gitSetting(context, 'hookd.format'))?.value;
  const besides = (file: string | undefined): string[] =>
    [...new Set(configs.map((config) => config.file))].filter((other) => other !== file);
  if (!chosen) {
    const owner =
      (await configInFormat(context, preferred, configs)) ??
      configs[0] ??
      (await outermostProject(context)) ??
      (await nestedPackage(context, PACKAGE_FORMATS)) ??
      (await nestedLintStaged(context));
    return { owner, chosen: false, ignored: besides(owner?.file), overlays: all };
  }
  const ignored = besides(chosen);
  if (isOverlay(chosen)) return { chosen: true, ignored, overlays: [...new Set([...all, chosen])] };
  const format = (given ? undefined : formatNamed(preferred)) ?? formatOf(chosen).format;
  return { owner: { file: chosen, format }, chosen: true, ignored, overlays: all };
}

/** The repository's config in the format with this name, if it has one. */
export async function configInFormat(
  context: RepoContext,
  name: string | undefined,
  configs?: readonly Candidate[],
): Promise<Candidate | undefined> {
  const wanted = formatNamed(name);
  if (!wanted) return undefined;
  const present = configs ?? withNamed((await surveyRoot(context.repo.root)).configs, context);
  const inPackages = PACKAGE_FORMATS.filter((format) => format === wanted);
  return present.find(({ format }) => format === wanted) ?? nestedPackage(context, inPackages);
}

/** Whether pre-commit configs in subfolders run, as under prek. Under pre-commit they never did. */
export async function usesWorkspaces(context: RepoContext): Promise<boolean> {
  return isEnabled((await gitSetting(context, 'hookd.workspace'))?.value ?? 'true');
}

/** The folders of the packages below the root, outermost first. */
export async function ownPackages(context: RepoContext): Promise<string[]> {
  const depth = (name: string): number => name.split('/').length;
  const manifests = await trackedBelowRoot(context, ['package.json']);
  // Vendored packages bring their own hooks, which were never this repository's.
  return manifests
    .filter((name) => !VENDORED.test(name))
    .sort((a, b) => depth(a) - depth(b))
    .map((name) => path.join(context.repo.root, path.dirname(name)));
}

export function isOverlay(file: string): boolean {
  return [...SHARED_OVERLAY, ...LOCAL_OVERLAY].includes(path.basename(file));
}

/** Some projects link .git/hooks to a tracked folder, to the same effect as core.hooksPath. */
function linkedHooksFolder({ repo }: RepoContext): string | undefined {
  const folder = path.join(repo.commonDir, 'hooks');
  if (!lstatOrNothing(folder)?.isSymbolicLink()) return undefined;
  // Named from the main work tree, so that each linked one has its own.
  const target = path.resolve(repo.commonDir, fs.readlinkSync(folder));
  return path.relative(path.dirname(repo.commonDir), target);
}

function formatNamed(name: string | undefined): Format | undefined {
  const format = FORMATS.find((each) => each.name === name);
  if (format || !name) return format;
  throw new HookdError(`git's hookd.format is \`${name}\`, which is no format.`, {
    remedy: `Use one of ${FORMATS.map((each) => each.name).join(', ')}, or run \`git config --unset hookd.format\`.`,
  });
}

/** A variable may name a format's config. That one keeps its format's place in the order. */
function withNamed(
  configs: readonly Candidate[],
  { env, repo }: RepoContext,
): readonly Candidate[] {
  const namedFor = ({ namedBy }: Format): string | undefined => namedBy && env[namedBy];
  if (!FORMATS.some(namedFor)) return configs;
  return FORMATS.flatMap((format) => {
    const named = namedFor(format);
    if (named) return { file: path.resolve(repo.root, named), format };
    return configs.filter((config) => config.format === format);
  });
}

/** A workspace needs no config at its root. */
async function outermostProject(context: RepoContext): Promise<Found['owner']> {
  const nested = await trackedBelowRoot(context, PROJECT_FILES);
  if (nested.length === 0 || !(await usesWorkspaces(context))) return undefined;
  const { nestedConfigs } = await import('./pre-commit/workspace.js');
  const name = nestedConfigs({ context, nested, inputs: new Inputs() }).at(-1);
  const file = name && path.join(context.repo.root, name);
  return file ? { file, format: formatOf(file).format } : undefined;
}

/** The outermost package that has a config in one of these formats, and installs its tool. */
async function nestedPackage(
  context: RepoContext,
  formats: readonly Format[],
): Promise<Candidate | undefined> {
  for (const folder of formats.length > 0 ? await ownPackages(context) : []) {
    const text = textIfReadable(path.join(folder, 'package.json'));
    if (!/"(husky|simple-git-hooks)"\s*:\s*"/.test(text)) continue;
    for (const format of formats) {
      const file = format.files
        .map((each) => path.join(folder, each))
        .find((each) => statOrNothing(each) && format.claims?.(each, new Inputs()) === true);
      if (file) return { file, format };
    }
  }
  return undefined;
}

/** lint-staged, too, needs no config at the root. */
async function nestedLintStaged(context: RepoContext): Promise<Found['owner']> {
  const { configsBelowRoot } = await import('./lint-staged/search.js');
  const file = (await configsBelowRoot(context))
    .map((name) => path.join(context.repo.root, name))
    .find((each) => statOrNothing(each) && holdsConfig(each, new Inputs()));
  return file ? { file, format: LINT_STAGED } : undefined;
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
async function surveyRoot(root: string, hooksPath?: string): Promise<Survey> {
  const key = JSON.stringify([root, hooksPath]);
  const cached = surveys.get(key);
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
  const ordered = hooksPath ? withHooksPath(root, hooksPath, configs, inputs) : configs;
  const survey = { configs: ordered, overlays };
  surveys.set(key, { survey, inputs });
  return survey;
}

function firstPresent(folder: string, names: readonly string[]): string[] {
  const file = names.map((name) => path.join(folder, name)).find(lstatOrNothing);
  return file ? [file] : [];
}
