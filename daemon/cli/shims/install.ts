import path from 'node:path';
import type { Config } from '../../config/model.js';
import { WARMING_EVENTS } from '../../git/events.js';
import type { RepoContext } from '../../git/repository.js';
import { PACKAGE_ROOT } from '../../system/installation.js';
import { isBelow } from '../../system/paths.js';
import { listHooks, placeShim } from './files.js';
import { claimFolder, type FolderChoice } from './folder.js';
import { takeoverAdvice } from './husky.js';
import { WARM_ONLY } from './script.js';

export interface InstallOptions extends FolderChoice {
  /** Default: the config's, and those that already have a shim. */
  events?: readonly string[];
  shimOptions?: readonly string[];
  command?: string;
  overwrite?: boolean;
}

export async function installShims(
  context: RepoContext,
  config: Config | undefined,
  options: InstallOptions,
  say: (line: string) => void,
): Promise<void> {
  const { root, bare } = context.repo;
  const { folder, tookOver } = await claimFolder(context, options, say);
  const present = listHooks(folder);
  const active = present
    .filter(
      (hook) =>
        hook.owner === 'manager' ||
        (hook.owner === 'hookd' && !hook.shim.warmOnly && !hook.shim.dormant),
    )
    .map((hook) => hook.event);
  const usual = config?.events ?? ['pre-commit'];
  // The manager that was in charge no longer runs any of its hooks.
  const asked = options.events && [...options.events, ...(tookOver ? usual : [])];
  const events = [...new Set(asked ?? [...usual, ...active])];
  const warming =
    bare || events.length === 0
      ? []
      : WARMING_EVENTS.filter((event) => !events.includes(event) && !active.includes(event));

  // Not those that a checkout fires: it could bring the very file that wakes them.
  const dormant = Object.entries((!options.events && config?.dormant) || {}).filter(
    ([event]) => !events.includes(event) && !WARMING_EVENTS.includes(event),
  );

  const { shimOptions = [], command, overwrite = false } = options;
  const notes = [
    ...events.map((event) =>
      placeShim(folder, { event, options: shimOptions, command }, overwrite),
    ),
    ...dormant.map(([event, awaits]) =>
      placeShim(folder, { event, options: shimOptions, command, awaits }, false),
    ),
    ...warming.map((event) =>
      placeShim(folder, { event, options: [WARM_ONLY], installedAt: ownPlaceIn(root) }, false),
    ),
  ];
  for (const note of notes) if (note) say(note);
  const advice = takeoverAdvice(context, config);
  if (advice) say(advice);
  const shown = isBelow(root, folder) ? path.relative(root, folder) : folder;
  say(
    events.length > 0
      ? `Installed ${events.join(', ')} in ${shown}.`
      : 'The config has no git hooks, so no shim was installed.',
  );
}

function ownPlaceIn(root: string): string | undefined {
  const parts = path.relative(root, PACKAGE_ROOT).split(path.sep);
  if (parts[0] === '..' || path.isAbsolute(parts.join(path.sep))) return undefined;
  return parts.slice(0, parts.indexOf('node_modules') + 1 || parts.length).join('/') || '.';
}
