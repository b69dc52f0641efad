import path from 'node:path';
import type { Inputs } from '../../system/inputs.js';
import { textIfReadable } from '../../system/reading.js';
import { HUSKY_EVENTS } from '../husky/hooks.js';
import { nearestPackage } from '../../runners/packages/manifest.js';
import { hasPackageKey } from '../package-key.js';

/** In the order in which they win. */
export const HUSKY_4_FILES: readonly string[] = [
  'package.json',
  ...['', '.json', '.yaml', '.yml', '.js', '.cjs'].map((end) => `.huskyrc${end}`),
  'husky.config.js',
  'husky.config.cjs',
];

export const HUSKY_4_EVENTS: readonly string[] = [
  ...HUSKY_EVENTS,
  'post-update',
  'push-to-checkout',
  'sendemail-validate',
];

/** A config that a project kept when it moved to a later husky has not run since. */
export function holdsHusky4(file: string, inputs: Inputs): boolean {
  const folder = path.dirname(file);
  inputs.watch(file);
  inputs.watch(path.join(folder, 'package.json'));
  if ((wantedMajor(folder) ?? 0) > 4) return false;
  const name = path.basename(file);
  // In a home folder, `.huskyrc` is the user's start-up script.
  if (name === '.huskyrc') return /\bhooks["']?\s*:/.test(textIfReadable(file));
  if (name !== 'package.json') return true;
  if (hasPackageKey(file, 'husky')) return true;
  const hasOwnFile = HUSKY_4_FILES.slice(1).some((each) => inputs.watch(path.join(folder, each)));
  return !hasOwnFile && Object.keys(hooksInScripts(folder)).length > 0;
}

/** Before version 1 a hook was a package script, such as `precommit`, and husky 4 runs one if the file also names its event. */
export function hooksInScripts(folder: string): Record<string, string> {
  const major = wantedMajor(folder);
  if (major === undefined) return {};
  const text = textIfReadable(path.join(folder, 'package.json'));
  const scripts = nearestPackage(folder)?.scripts ?? {};
  return Object.fromEntries(
    HUSKY_4_EVENTS.flatMap((event) => {
      const script = scripts[event.replace('-', '')];
      return typeof script === 'string' && (major < 4 || text.includes(event))
        ? [[event, script]]
        : [];
    }),
  );
}

function wantedMajor(folder: string): number | undefined {
  const { dependencies, devDependencies } = nearestPackage(folder)?.manifest ?? {};
  const { husky }: Record<string, unknown> = {
    ...(dependencies as object),
    ...(devDependencies as object),
  };
  const major = /^[\^~=v]*(\d+)/.exec(String(husky))?.[1];
  return major === undefined ? undefined : Number(major);
}
