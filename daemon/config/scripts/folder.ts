import path from 'node:path';
import { GIT_EVENTS } from '../../git/events.js';
import { isExecutable } from '../../system/executables.js';
import type { Inputs } from '../../system/inputs.js';
import { textIfReadable } from '../../system/reading.js';
import { managerOfShim, SHIM_MARKER } from '../managers.js';

/** The hooks that git would run from `folder`, if they are the project's own scripts. */
export function plainScripts(folder: string, inputs: Inputs): string[] {
  inputs.watch(folder);
  const fileOf = (event: string): string => path.join(folder, event);
  const events = GIT_EVENTS.filter((event) => inputs.watch(fileOf(event)));
  const isGenerated = (text: string): boolean =>
    text.includes(SHIM_MARKER) || managerOfShim(text) !== undefined;
  // Then the folder is a manager's, and any script in it runs beside that manager's shims.
  if (events.some((event) => isGenerated(textIfReadable(fileOf(event))))) return [];
  return events.filter((event) => isExecutable(fileOf(event)));
}
