import path from 'node:path';
import { HUSKY_EVENTS } from '../../config/husky/hooks.js';
import { managerOfFolder } from '../../config/managers.js';
import type { Config, Step } from '../../config/model.js';
import { GIT_EVENTS, WARMING_EVENTS } from '../../git/events.js';
import type { RepoContext } from '../../git/repository.js';
import { isExecutable } from '../../system/executables.js';
import { lstatOrNothing } from '../../system/inputs.js';
import { PACKAGE_ROOT } from '../../system/installation.js';
import { configOf, type Earlier } from './earlier-manager.js';
import { inspect, listHooks, placeShim, removeShim, type HookFile } from './files.js';
import {
  foldersOf,
  isInWorkTree,
  namedFolder,
  useOwnFolder,
  type FolderChoice,
  type Folders,
} from './folder.js';
import { installScriptsOf } from './package-scripts.js';
import { keepReclaiming, isWatching, stopReclaiming } from './reclaim.js';
import { isRunByConfig, managersOf } from './runs.js';
import { PASS_ONLY, WARM_ONLY, type ShimSpec } from './script.js';
import { beforeOf, clearFolder } from './uninstall.js';

export interface InstallOptions extends FolderChoice {
  /** Default: the config's, and those that already have a shim. */
  events?: readonly string[];
  shimOptions: readonly string[];
  command?: string;
  overwrite?: boolean;
  earlier: Earlier;
  /** The config's steps, as far as they are known without fetching anything. */
  steps: readonly Step[];
}

export interface Installed {
  folder: string;
  events: string[];
  /** The hooks that ran before, and that git no longer starts. */
  stopped: HookFile[];
}

interface Installing extends InstallOptions {
  context: RepoContext;
  config: Config | undefined;
  folders: Folders;
  /** The shims of other managers that hookd's take the place of. */
  replaced: readonly HookFile[];
}

/** Their tools set `core.hooksPath`, or rewrite .git/hooks, whenever dependencies are installed. */
const NEED_OWN_FOLDER = ['husky', 'husky-4', 'simple-git-hooks', 'moon', 'scripts'];
/** Their tools let a commit through on a branch that has no config. */
const MAY_LACK_CONFIG = ['husky', 'husky-4', 'scripts'];

export async function installShims(
  context: RepoContext,
  config: Config | undefined,
  options: InstallOptions,
): Promise<Installed> {
  const folders = await foldersOf(context);
  const named = namedFolder(context, folders, options);
  const isOwn = !named && needsOwnFolder(context, config, folders);
  if (isOwn) {
    for (const folder of [folders.usual, folders.earlier]) await clearFolder(context, folder);
  }

  const folder = named ?? (isOwn ? folders.own : folders.earlier);
  const replaced: HookFile[] = [];
  for (const hook of [...listHooks(folder), ...(isOwn ? listHooks(folders.earlier) : [])]) {
    if (await isReplaced(context, config, hook, options.earlier.isChosen)) replaced.push(hook);
  }
  const installing = { ...options, context, config, folders, replaced };
  const events = eventsOf(installing, isOwn);
  const watches = isWatching(folder);
  stopReclaiming(folder);
  const stopped = (isOwn ? fillOwnFolder : fillFolder)(installing, folder, events);

  const managers = managersOf(config).filter(({ name }) =>
    /^(pre-commit|prek|lefthook)$/.test(name),
  );
  // lefthook installs itself unasked. The others are watched for only where they have been in use.
  const watch = watches || replaced.length > 0 || config?.format === 'lefthook';
  keepReclaiming(folder, managers, watch && !context.repo.bare);
  if (isOwn) await useOwnFolder(context, folder);
  return { folder, events, stopped };
}

export function needsOwnFolder(
  context: RepoContext,
  config: Config | undefined,
  folders: Folders,
): boolean {
  if (context.repo.bare) return false;
  if (folders.active === folders.own || isInWorkTree(context, folders.earlier)) return true;
  if (NEED_OWN_FOLDER.includes(config?.format ?? '')) return true;
  return /\b(husky|simple-git-hooks|hooksPath)\b/i.test(installScriptsOf(context.repo.root));
}

/** A manager whose config hookd does not run keeps running it, unless the user chose another. */
async function isReplaced(
  context: RepoContext,
  config: Config | undefined,
  hook: HookFile,
  isChosen: boolean,
): Promise<boolean> {
  if (hook.owner !== 'manager') return false;
  return (
    isChosen ||
    managersOf(config).includes(hook.manager) ||
    !(await configOf(context, hook.manager))
  );
}

function eventsOf(
  { config, steps, events, earlier, replaced, folders }: Installing,
  isOwn: boolean,
): string[] {
  // What a JavaScript config holds is known only from its steps.
  const evaluated = isCommandFormat(config) ? steps.flatMap((step) => step.events) : [];
  const usual = [...(config?.events ?? ['pre-commit']), ...evaluated];
  // husky 4 writes a shim for every event, whether the config has a command for it or not.
  const inherited = replaced
    .filter(
      (hook) =>
        hook.owner === 'manager' && hook.manager.name !== 'husky' && !isCommandFormat(config),
    )
    .map(({ event }) => event);
  const all = [...usual, ...earlier.events, ...inherited];
  // Once git looks in hookd's own folder, the earlier manager runs none of its hooks.
  const isTakingOver = isOwn && folders.active !== folders.own;
  return [...new Set(events ? [...events, ...(isTakingOver ? all : [])] : all)];
}

function isCommandFormat(config: Config | undefined): boolean {
  return config?.format === 'simple-git-hooks' || config?.format === 'husky-4';
}

/** Only a shim that runs hooks is worth moving another hook for. */
function fillFolder(installing: Installing, folder: string, events: readonly string[]): HookFile[] {
  const { overwrite, replaced, earlier } = installing;
  return GIT_EVENTS.flatMap((event) => {
    const file = path.join(folder, event);
    if (events.includes(event)) {
      const keepsManager = !replaced.some((hook) => hook.file === file);
      return placeShim(folder, runningShim(installing, folder, event), { overwrite, keepsManager });
    }
    const spec = earlier.events.includes(event) ? undefined : idleShim(installing, event, events);
    if (!spec) return [];
    if (inspect(file, event)?.owner === 'hookd') removeShim(folder, event);
    return lstatOrNothing(file) ? [] : placeShim(folder, spec);
  });
}

/** The earlier folder is left as it is. Each shim starts its hook there, unless the config does. */
function fillOwnFolder(
  installing: Installing,
  folder: string,
  events: readonly string[],
): HookFile[] {
  const { context, config, folders, overwrite, replaced, earlier } = installing;
  const isManaged = managerOfFolder(folders.setting?.value ?? '') !== undefined;
  // Their tools write the hook again on every install, which is then not to run beside hookd.
  const unless = isCommandFormat(config) ? managersOf(config)[0]?.marker : undefined;
  const isConfig = path.resolve(context.repo.root, config?.path ?? '') === folders.earlier;

  return GIT_EVENTS.flatMap((event) => {
    const runs = events.includes(event);
    if (!runs && earlier.events.includes(event)) return [];
    const hook = inspect(path.join(folders.earlier, event), event);
    const isOver = runs ? overwrite : false;
    const isGone =
      replaced.some(({ file }) => file === hook?.file) && (runs || !isCommandFormat(config));
    const chains =
      hook?.owner !== 'hookd' &&
      !isManaged &&
      !isConfig &&
      !isOver &&
      !isGone &&
      !isRunByConfig(context, config, event, hook);
    // The user's own hook keeps its place, since that one runs today.
    const coming = chains && hook?.executable ? undefined : comingFolder(installing, event);
    const mayAppear =
      coming !== undefined || (chains && (hook !== undefined || HUSKY_EVENTS.includes(event)));
    const spec = runs
      ? { ...runningShim(installing, folder, event), unless }
      : (idleShim(installing, event, events) ??
        (mayAppear ? { event, options: [PASS_ONLY] } : undefined));
    if (!spec) return [];

    const before = coming ?? (chains ? beforeOf(folders) : undefined);
    // A project's set-up may copy or link its scripts into .git/hooks at any later time.
    const original = config?.format === 'scripts' ? config.dormant?.[event] : undefined;
    const keepsManager = !replaced.some(({ file }) => file === path.join(folder, event));
    const stopped = placeShim(
      folder,
      { ...spec, before, original },
      { overwrite: isOver, keepsManager },
    );
    const wasRunning = hook?.executable && folders.active !== folder && !isManaged && !isConfig;
    return wasRunning && (isOver || isGone) ? [...stopped, hook] : stopped;
  });
}

/** The folder that git is about to be pointed at, if it has a script to run beside the config. */
function comingFolder(
  { context, config, folders, overwrite }: Installing,
  event: string,
): string | undefined {
  const { coming } = folders;
  if (!coming || overwrite || managerOfFolder(coming) || config?.path === coming) return undefined;
  const file = path.resolve(context.repo.root, coming, event);
  return isExecutable(file) && inspect(file, event)?.owner === 'user' ? coming : undefined;
}

function runningShim(installing: Installing, folder: string, event: string): ShimSpec {
  const { config, shimOptions, command, earlier } = installing;
  const format = config?.format ?? '';
  const options = [
    ...(MAY_LACK_CONFIG.includes(format) ? ['allow-missing-config'] : []),
    ...(earlier.options.get(event) ?? []),
    ...shimOptions,
    // By this, `hookd doctor` knows that the earlier hook was stopped on purpose.
    ...(installing.overwrite ? ['forced'] : []),
  ];
  return {
    event,
    options: [...new Set(options)],
    command,
    yieldsToManager: managersOf(config).some(({ name }) => name === 'pre-commit'),
    lefthookMayDelete:
      format === 'lefthook' && lstatOrNothing(path.join(folder, `${event}.old`)) !== undefined,
  };
}

/** The shim for an event that has no hooks yet: it pre-warms, or waits for a script to appear. */
function idleShim(
  installing: Installing,
  event: string,
  events: readonly string[],
): ShimSpec | undefined {
  const { context, config, shimOptions, command } = installing;
  // These are never dormant: a checkout could bring the very file that wakes them.
  if (WARMING_EVENTS.includes(event)) {
    const warms = !context.repo.bare && events.length > 0;
    return warms
      ? { event, options: [WARM_ONLY], installedAt: ownPlaceIn(context.repo.root) }
      : undefined;
  }
  const awaits = config?.dormant?.[event];
  return awaits === undefined ? undefined : { event, options: shimOptions, command, awaits };
}

function ownPlaceIn(root: string): string | undefined {
  const parts = path.relative(root, PACKAGE_ROOT).split(path.sep);
  if (parts[0] === '..' || path.isAbsolute(parts.join(path.sep))) return undefined;
  return parts.slice(0, parts.indexOf('node_modules') + 1 || parts.length).join('/') || '.';
}
