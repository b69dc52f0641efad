// A folder that core.hooksPath names says which config has been running the repository's hooks.

import path from 'node:path';
import { GIT_EVENTS } from '../git/events.js';
import type { Inputs } from '../system/inputs.js';
import { isBelow } from '../system/paths.js';
import { textIfReadable } from '../system/reading.js';
import type { Candidate } from './format.js';
import { HUSKY, SCRIPTS } from './formats.js';
import { scriptedEvents } from './husky/hooks.js';
import { callsToolOf, huskyFolderOf, managerOfFolder } from './managers.js';
import { plainScripts } from './scripts/folder.js';

/** The configs at the root, with the one that `hooksPath` stands for first. */
export function withHooksPath(
  root: string,
  hooksPath: string,
  configs: readonly Candidate[],
  inputs: Inputs,
): Candidate[] {
  const first = configBehind(root, hooksPath, configs, inputs);
  return first ? [first, ...configs.filter(({ file }) => file !== first.file)] : [...configs];
}

function configBehind(
  root: string,
  hooksPath: string,
  configs: readonly Candidate[],
  inputs: Inputs,
): Candidate | undefined {
  const manager = managerOfFolder(hooksPath);
  if (manager === 'moon') return configs.find(({ format }) => format.name === 'moon');
  const file = path.resolve(root, manager ? huskyFolderOf(hooksPath) : hooksPath);
  if (!isBelow(root, file) || isBelow(path.join(root, '.git'), file)) return undefined;
  if ((manager ? scriptedEvents : plainScripts)(file, inputs).length === 0) return undefined;

  const text = GIT_EVENTS.map((event) => path.join(file, event))
    .filter((script) => inputs.watch(script))
    .map((script) => textIfReadable(script))
    .join('\n');
  // Such scripts are a way to start hookd, on some other config.
  if (callsToolOf('hookd', text)) return undefined;
  if (manager) return { file, format: HUSKY };
  // Plain scripts can run beside another config, ahead of it, unless they start it themselves.
  const other = configs.find(({ format }) => format !== SCRIPTS)?.format.name;
  const standsAlone = other === undefined || other === 'lint-staged' || callsToolOf(other, text);
  return standsAlone ? { file, format: SCRIPTS } : undefined;
}
