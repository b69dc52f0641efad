import { LRUCache } from 'lru-cache';
import type { RepoContext } from '../git/repository.js';
import type { Environment } from '../system/context.js';
import { Inputs } from '../system/inputs.js';
import { readPins } from './pins.js';
import { withResolutions, type Resolution } from './tool.js';

export { MANIFEST_FILES, pinsDigest, readPins } from './pins.js';
export { withResolutions };

// What decides where tools are looked for.
const SEARCH_VARIABLES = `PATH HOME HOOKD_HOME XDG_CACHE_HOME XDG_DATA_HOME PROTO_HOME MISE_DATA_DIR
  ASDF_DATA_DIR NVM_DIR FNM_DIR VOLTA_HOME PYENV_ROOT UV_PYTHON_INSTALL_DIR RBENV_ROOT RUSTUP_HOME
  VIRTUAL_ENV CONDA_PREFIX`.split(/\s+/);

const known = new LRUCache<string, { resolutions: Resolution[]; inputs: Inputs }>({ max: 256 });

/** The context's variables, with the tools that are pinned for `dir` first on PATH. */
export async function withPinnedTools(context: RepoContext, dir: string): Promise<Environment> {
  return withResolutions(context.env, await pinnedTools(context, dir));
}

/**
 * The tools that are pinned for `dir`, a folder relative to the root. What is missing is fetched.
 * While nothing changes, this takes some stats and no process.
 */
export async function pinnedTools(context: RepoContext, dir: string): Promise<Resolution[]> {
  const pins = readPins(context, dir);
  if (pins.pins.length === 0) return [];
  const key = JSON.stringify([pins, SEARCH_VARIABLES.map((name) => context.env[name])]);
  const cached = known.get(key);
  if (cached?.inputs.unchanged()) return cached.resolutions;

  const { resolvePins } = await import('./resolve-pins.js');
  const inputs = new Inputs();
  const resolutions = await resolvePins(context, pins, { fetch: true, inputs });
  known.set(key, { resolutions, inputs });
  return resolutions;
}
