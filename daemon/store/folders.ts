import os from 'node:os';
import path from 'node:path';
import type { Environment } from '../system/context.js';

export interface Folders {
  /** The user's own `hookd.yaml`. */
  config: string;
  /** The database and the log. */
  state: string;
  /** What can be fetched or built again: clones, environments, toolchains. */
  cache: string;
}

/** Where hookd keeps things: all in `HOOKD_HOME` if that is set, else in the XDG folders. */
export function hookdFolders(env: Environment): Folders {
  if (env.HOOKD_HOME) {
    const home = env.HOOKD_HOME;
    return { config: home, state: home, cache: path.join(home, 'cache') };
  }
  const xdg = (variable: string, fallback: string): string =>
    path.join(env[variable] || path.join(homeFolder(env), fallback), 'hookd');
  return {
    config: xdg('XDG_CONFIG_HOME', '.config'),
    state: xdg('XDG_STATE_HOME', '.local/state'),
    cache: xdg('XDG_CACHE_HOME', '.cache'),
  };
}

export function homeFolder(env: Environment): string {
  return env.HOME || os.userInfo().homedir;
}
