// Before shims are written: see which manager has been running the hooks, and set hookd up to run
// what that one ran.

import path from 'node:path';
import { configInFormat, findConfig } from '../../config/find.js';
import { nameFrom } from '../../config/file-name.js';
import type { Manager } from '../../config/managers.js';
import { PROJECT_FILES } from '../../config/pre-commit/names.js';
import type { Candidate } from '../../config/format.js';
import { splitCommand } from '../../config/lint-staged/words.js';
import { GIT_EVENTS } from '../../git/events.js';
import type { RepoContext } from '../../git/repository.js';
import { statOrNothing } from '../../system/inputs.js';
import { textIfPresent } from '../../system/reading.js';
import { inspect, listHooks, listShims, type HookFile } from './files.js';
import { foldersOf, isInWorkTree, namedFolder, type FolderChoice } from './folder.js';
import { comingHooksPath } from './package-scripts.js';
import { hasChosenConfig, recordSetting, restoreHooksPath } from './settings.js';
import { clearFolder } from './uninstall.js';

export interface Earlier {
  /** The events for which hookd already ran hooks. */
  events: string[];
  /** By event: the shim options that stand for those of the earlier manager's shim. */
  options: Map<string, string[]>;
  /** The user has said which config to run, so no other manager's is to run beside it. */
  isChosen: boolean;
}

type ManagerShim = HookFile & { owner: 'manager' };

export async function succeedEarlierManager(
  context: RepoContext,
  choice: FolderChoice & { config?: string },
): Promise<Earlier> {
  if (!choice.gitDir) await restoreHooksPath(context);
  const isChosen = choice.config !== undefined || (await hasChosenConfig(context));
  const folders = await foldersOf(context);
  const named = namedFolder(context, folders, choice);
  const searched = named ? [named] : [...new Set([folders.own, folders.earlier, folders.usual])];
  const shims = searched.flatMap(listShims);
  const events = shims.filter(({ shim }) => shim.role === 'run').map(({ event }) => event);
  const earlier = { events, options: new Map<string, string[]>(), isChosen };
  if (named) return earlier;

  // hookd 0.1 wrote its shims there, over the project's own scripts.
  if (isInWorkTree(context, folders.earlier)) await clearFolder(context, folders.earlier);
  const isDisplaced = (event: string): boolean =>
    inspect(path.join(folders.earlier, `${event}.legacy`), event)?.owner === 'hookd';
  if (shims.length > 0 || GIT_EVENTS.some(isDisplaced)) return earlier;

  const managed = listHooks(folders.earlier)
    .filter((hook): hook is ManagerShim => hook.owner === 'manager' && hook.executable)
    .sort((a, b) => Number(b.event === 'pre-commit') - Number(a.event === 'pre-commit'));
  const [leading] = managed;
  if (!leading) {
    if (!isChosen && !folders.setting) await followComingScripts(context);
    return earlier;
  }
  if (!isChosen) await followConfigOf(context, leading);
  if (leading.manager.name === 'pre-commit') {
    await recordSetting(context, 'hookd.workspace', 'false');
  }
  for (const hook of managed) {
    const config = argumentsOf(hook).config;
    const differs = !isChosen && config && config !== (argumentsOf(leading).config ?? USUAL_CONFIG);
    earlier.options.set(hook.event, [
      ...argumentsOf(hook).options,
      ...(differs ? [`config=${config}`] : []),
    ]);
  }
  return earlier;
}

const USUAL_CONFIG = '.pre-commit-config.yaml';

/** The config that a manager would run in this repository, if there is one. */
export async function configOf(
  context: RepoContext,
  manager: Manager,
): Promise<Candidate | undefined> {
  for (const format of manager.formats) {
    const found = await configInFormat(context, format);
    if (found) return found;
  }
  return undefined;
}

/** In a fresh clone, the config to run is the one that git is about to be pointed at. */
async function followComingScripts(context: RepoContext): Promise<void> {
  const coming = context.repo.bare ? undefined : await comingHooksPath(context);
  if (coming) await recordSetting(context, 'hookd.scripts', coming);
}

/** Of several configs, the one that has been running is the one to run. */
async function followConfigOf(context: RepoContext, hook: ManagerShim): Promise<void> {
  const { root } = context.repo;
  const named = argumentsOf(hook).config;
  const file = named && path.resolve(root, named);
  if (file && !PROJECT_FILES.includes(nameFrom(root, file)) && statOrNothing(file)) {
    return recordSetting(context, 'hookd.config', named);
  }
  const format = (await configOf(context, hook.manager))?.format;
  if (format && format !== (await findConfig(context)).owner?.format) {
    await recordSetting(context, 'hookd.format', format.name);
  }
}

/** What `pre-commit install` or `prek install` was given, as its shim records it. */
function argumentsOf({ file, manager }: ManagerShim): { config?: string; options: string[] } {
  const line = /\bhook-impl (.*?)(?:\)$| -- )/m.exec(textIfPresent(file))?.[1];
  if (line === undefined || !manager.formats.includes('pre-commit')) return { options: [] };
  const words = splitCommand(line.replace(/ (--hook-dir|--script-version) \S+/g, '')).map((word) =>
    word.replaceAll(/["']/g, ''),
  );
  return {
    config: words.find((word) => word.startsWith('--config='))?.slice('--config='.length),
    options: words.flatMap((word) => {
      if (word === '--skip-on-missing-config') return 'allow-missing-config';
      if (word.startsWith('--skip=')) return word.slice('--'.length);
      return word.startsWith('-') ? [] : `hook=${word}`;
    }),
  };
}
