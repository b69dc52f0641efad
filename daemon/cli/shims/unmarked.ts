// Before 2.10, simple-git-hooks wrote hooks with no mark of its own: a `#!` line, and the command.

import path from 'node:path';
import { nearestPackage } from '../../runners/packages/manifest.js';
import type { Config } from '../../config/model.js';
import type { RepoContext } from '../../git/repository.js';
import { textIfReadable } from '../../system/reading.js';
import type { HookFile } from './files.js';

/** Whether `hook` is one of those for a command of the config. If there is none, whether the next will be. */
export function isUnmarkedShim(
  { repo }: RepoContext,
  config: Config | undefined,
  event: string,
  hook: HookFile | undefined,
): boolean {
  if (config?.format !== 'simple-git-hooks' || !config.events.includes(event)) return false;
  const file = path.resolve(repo.root, config.path);
  const isOld = /^[\^~=v]*(1\.|2\.\d(\D|$))/.test(versionIn(path.dirname(file)));
  if (!hook) return isOld;
  const command = /^#!\/bin\/sh\n([^]*[^\n])$/.exec(textIfReadable(hook.file))?.[1];
  if (command === undefined || hook.owner !== 'user') return false;
  return isOld || textIfReadable(file).includes(JSON.stringify(command).slice(1, -1));
}

/** The version that is installed, or else the range that the package asks for. */
function versionIn(folder: string): string {
  const { folder: top = folder, manifest } = nearestPackage(folder) ?? {};
  const copy = path.join(top, 'node_modules', 'simple-git-hooks');
  const installed = nearestPackage(copy);
  if (installed?.folder === copy) return String(installed.manifest.version);
  const wanted: Record<string, unknown> = {
    ...(manifest?.dependencies as object),
    ...(manifest?.devDependencies as object),
  };
  return String(wanted['simple-git-hooks']);
}
