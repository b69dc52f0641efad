import path from 'node:path';
import semver from 'semver';
import { HkConfig, type HkHook, type HkStep } from '../../../api-schema/config/hk.js';
import { check } from '../document/check.js';
import type { Place } from '../document/place.js';
import { readDocument } from '../document/read.js';
import { nameFrom } from '../file-name.js';
import type { ReadRequest } from '../format.js';
import { isEmptyPattern } from './selection.js';

/** The release of hk whose keys and behaviour are matched. */
const HK_VERSION = '1.56.0';

/** One config file, or several that have been merged. */
export interface Project {
  place: Place;
  settings: Omit<HkConfig, 'hooks'>;
  hooks: Map<string, Hook>;
}

export interface Hook {
  place: Place;
  options: Omit<HkHook, 'steps'>;
  entries: Entry[];
}

/** A step, with what it inherits from its group and its hook. */
export interface Entry {
  name: string;
  group?: string;
  /** The folder of the subproject that defines it. */
  project: string;
  keys: HkStep;
  place: Place;
}

export async function readSource(file: string, request: ReadRequest): Promise<Place> {
  const name = file === request.file ? request.name : nameFrom(request.context.repo.root, file);
  if (path.extname(file).toLowerCase() !== '.pkl') {
    return readDocument(file, name, { inputs: request.inputs });
  }
  return (await import('./pkl/read.js')).readPkl(file, name, request);
}

export function projectAt(place: Place, { warn }: ReadRequest): Project {
  const { hooks = {}, ...settings } = check(place, HkConfig, warn);
  const wanted = semver.valid(settings.min_hk_version);
  if (wanted && semver.gt(wanted, HK_VERSION)) {
    warn(
      place
        .at('min_hk_version')
        .say(`hookd follows hk ${HK_VERSION}, and this asks for ${wanted}.`),
    );
  }
  const read = Object.entries(hooks).map(
    ([name, hook]) => [name, hookAt(place.at('hooks', name), hook)] as const,
  );
  return { place, settings, hooks: new Map(read) };
}

/** The name that hk's own settings know a step by. */
export function fullName({ project, name }: Pick<Entry, 'project' | 'name'>): string {
  return project ? `${project}:${name}` : name;
}

function hookAt(place: Place, { steps = {}, ...options }: HkHook): Hook {
  const entry = (name: string, keys: HkStep, at: Place, group?: string): Entry => {
    const env = { ...options.env, ...keys.env };
    return { name, group, project: '', keys: { ...keys, env }, place: at };
  };
  const entries = Object.entries(steps).flatMap(([name, item]) => {
    const at = place.at('steps', name);
    if (!('steps' in item)) return entry(name, item, at);
    const { dir, prefix, workspace_indicator, shell, stage } = item;
    return Object.entries(item.steps).map(([inner, keys]) => {
      const exclude = isEmptyPattern(keys.exclude) ? item.exclude : keys.exclude;
      const merged = { dir, prefix, workspace_indicator, shell, stage, ...keys, exclude };
      return entry(inner, merged, at.at('steps', inner), name);
    });
  });
  return { place, options, entries };
}
