import path from 'node:path';
import { statOrNothing, type Inputs } from '../../system/inputs.js';
import { namesIn } from '../../system/reading.js';
import { mistypedEvent } from '../event-names.js';

/** The hooks that husky runs. A script with any other name is only there for these to use. */
export const HUSKY_EVENTS: readonly string[] = [
  'pre-commit',
  'pre-merge-commit',
  'prepare-commit-msg',
  'commit-msg',
  'post-commit',
  'applypatch-msg',
  'pre-applypatch',
  'post-applypatch',
  'pre-rebase',
  'post-rewrite',
  'post-checkout',
  'post-merge',
  'pre-push',
  'pre-auto-gc',
];

/** A warning for each script in `folder`, shown as `name`, that looks like a slip for a hook's. */
export function mistypedScripts(folder: string, name: string): string[] {
  return namesIn(folder).flatMap((script) => {
    // One with an extension is there for the hooks to call.
    const warning = script.includes('.') ? undefined : mistypedEvent(script);
    return warning ? `${name}/${script}: ${warning}` : [];
  });
}

/** The hooks that have a script in `folder`. */
export function scriptedEvents(folder: string, inputs: Inputs): string[] {
  inputs.watch(folder);
  return HUSKY_EVENTS.filter((event) => statOrNothing(path.join(folder, event))?.isFile());
}
