// What git would run for each event, as the hooks folder now stands.

import path from 'node:path';
import { findConfig } from '../../config/find.js';
import { scriptedEvents } from '../../config/husky/hooks.js';
import { nearestPackage } from '../../runners/packages/manifest.js';
import {
  callsToolOf,
  huskyFolderOf,
  managerOfFolder,
  MANAGERS,
  type Manager,
} from '../../config/managers.js';
import type { Config } from '../../config/model.js';
import type { RepoContext } from '../../git/repository.js';
import { gitSetting } from '../../git/settings.js';
import { isExecutable } from '../../system/executables.js';
import { Inputs, lstatOrNothing, statOrNothing } from '../../system/inputs.js';
import { textIfReadable } from '../../system/reading.js';
import { isSame } from './earlier-hook.js';
import { inspect, listHooks, type HookFile, type Shim } from './files.js';
import { withScriptsCalled } from './package-scripts.js';
import { DEFAULT_FOLDER } from './script.js';
import { REMEMBERED } from './settings.js';
import { isUnmarkedShim } from './unmarked.js';

export interface EventRun {
  event: string;
  /** The file that git starts. */
  hook: HookFile;
  /** The hook that runs and is not hookd's: that file itself, or the one that the shim starts first. */
  other?: HookFile;
  /** Whether hookd runs the config. */
  runsConfig: boolean;
}

/** A script's own way to the hook in .git/hooks, which husky's setting keeps git from starting. */
const CALLS_USUAL_FOLDER = /^[^#\n]*(\.git|-dir\)"?|_DIR\}?"?)\/hooks\b/m;

export function runsIn(context: RepoContext, folder: string): EventRun[] {
  return listHooks(folder).flatMap((hook): EventRun | [] => {
    const { event } = hook;
    if (!hook.executable) return [];
    if (hook.owner !== 'hookd') return { event, hook, other: hook, runsConfig: false };
    const { role, awaits } = hook.shim;
    const isAwake =
      role === 'dormant' && statOrNothing(path.resolve(context.repo.root, awaits)) !== undefined;
    return {
      event,
      hook,
      other: earlierHookOf(context, hook),
      runsConfig: role === 'run' || isAwake,
    };
  });
}

/** The managers that would run this config themselves. */
export function managersOf(config: Config | undefined): Manager[] {
  return MANAGERS.filter(({ formats }) => formats.includes(config?.format ?? ''));
}

/** Whether the config's script or command for an event is this very hook, or starts it. */
export function isRunByConfig(
  context: RepoContext,
  config: Config | undefined,
  event: string,
  hook: HookFile | undefined,
): boolean {
  const name = config?.dormant?.[event];
  if (name === undefined) return isUnmarkedShim(context, config, event, hook);
  const script = path.resolve(context.repo.root, name);
  // A set-up script may make only the copy executable, and then only the copy runs.
  if (config?.format === 'scripts' && !isExecutable(script)) return false;
  return (
    CALLS_USUAL_FOLDER.test(textIfReadable(script)) ||
    (hook !== undefined && isSame(script, hook.file))
  );
}

/** Whether a hook that runs beside hookd does the config's work a second time. */
export function isDoubled(
  context: RepoContext,
  config: Config | undefined,
  run: EventRun,
): boolean {
  const { other, runsConfig, event } = run;
  if (!config || !other || !runsConfig) return false;
  if (other.owner === 'manager') return managersOf(config).includes(other.manager);
  const script = config.dormant?.[event];
  const text = commandsBehind(context, other);
  return (
    isUnmarkedShim(context, config, event, other) ||
    [config.format, 'hookd'].some((format) => callsToolOf(format, text)) ||
    (script !== undefined && isSame(path.resolve(context.repo.root, script), other.file))
  );
}

/** husky's scripts or moon's hooks, if git has been pointed away from them and hookd runs another config. */
export async function unusedManagedHooks(
  context: RepoContext,
  config: Config | undefined,
  hooksPath: string | undefined,
): Promise<string[]> {
  const value = hooksPath ?? (await gitSetting(context, REMEMBERED))?.value ?? '';
  const manager = managerOfFolder(value);
  if (!manager || config?.format === manager) return [];
  if (manager === 'moon') {
    return (await findConfig(context)).ignored.some((file) => /moon\/workspace\./.test(file))
      ? [value]
      : [];
  }
  const folder = huskyFolderOf(value);
  const events = scriptedEvents(path.resolve(context.repo.root, folder), new Inputs());
  return events.map((event) => `${folder}/${event}`);
}

/** A hook's lines, and those in package.json that it runs. */
function commandsBehind({ repo }: RepoContext, { file, event }: HookFile): string {
  const text = textIfReadable(file);
  const { gitHooks, config, ...manifest } = nearestPackage(repo.root)?.manifest ?? {};
  const commandIn = (table: unknown): unknown => ({ ...(table as Record<string, unknown>) })[event];
  // Three small managers that hookd has no reader for. The last is npm's `pre-commit` package.
  const commands = [
    /^#yorkie/m.test(text) && commandIn(gitHooks),
    /\bghooks\b/.test(text) && commandIn((config as { ghooks?: unknown } | undefined)?.ghooks),
    text.includes('node_modules/pre-commit/hook') &&
      `npm run ${JSON.stringify(manifest['pre-commit'] ?? manifest.precommit)}`,
  ];
  return withScriptsCalled(repo.root, [text, ...commands.filter(Boolean)].join('\n'));
}

/** The same choice as the shim makes: see `findEarlier` in script.ts. */
function earlierHookOf({ repo }: RepoContext, { file, event, shim }: Shim): HookFile | undefined {
  const folder = shim.before === DEFAULT_FOLDER ? path.join(repo.commonDir, 'hooks') : shim.before;
  const isBefore = folder !== '' && !lstatOrNothing(`${file}.legacy`);
  const hook = inspect(isBefore ? path.resolve(repo.root, folder, event) : `${file}.legacy`, event);
  const isLeftOut = hook?.owner === 'manager' && hook.manager.marker.source === shim.unless;
  const original = path.resolve(repo.root, shim.original);
  const isCopy =
    shim.original !== '' && isExecutable(original) && isSame(original, hook?.file ?? '');
  return hook?.executable && !isLeftOut && !isCopy ? hook : undefined;
}
