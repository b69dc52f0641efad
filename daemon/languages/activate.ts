import path from 'node:path';
import { patchEnvironment, type Environment } from '../system/context.js';
import { prependPath } from '../system/executables.js';
import { withTool } from '../toolchains/tool.js';
import type { HookEnvironment } from './hook-environment.js';
import type { Language } from './language.js';

/** The variables of a hook that runs in the environment at `place`. */
export function activate(
  language: Language,
  place: HookEnvironment,
  caller: Environment,
): Environment {
  if (!language.install) return caller;
  const tooled = place.tool ? withTool(caller, place.tool) : caller;
  const bins = (language.bin ?? ['bin']).map((name) => path.join(place.folder, name));
  const env = { ...tooled, PATH: prependPath(tooled, ...bins) };
  return patchEnvironment(env, language.variables?.(place, env));
}
