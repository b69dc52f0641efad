import path from 'node:path';
import { patchEnvironment, type Environment } from '../system/context.js';
import { prependPath } from '../system/executables.js';
import type { Language, Place } from './language.js';

/** The variables of a hook that runs in the environment at `place`. */
export function activate(language: Language, place: Place, env: Environment): Environment {
  if (!language.install) return env;
  const bins = (language.bin ?? ['bin']).map((name) => path.join(place.folder, name));
  return patchEnvironment(env, {
    PATH: prependPath(env, ...bins),
    ...language.variables?.(place, env),
  });
}
