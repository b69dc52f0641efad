// All that decides what a package manager does with a script: files, and some of the caller's variables.

import fs from 'node:fs';
import path from 'node:path';
import { homeFolder } from '../../store/folders.js';
import type { RunContext } from '../../system/context.js';
import { findExecutable } from '../../system/executables.js';
import { Inputs } from '../../system/inputs.js';
import { upwardsFrom } from '../../system/paths.js';
import { textIfReadable } from '../../system/reading.js';
import { parseManifest } from './manifest.js';
import type { ManagerCall } from './words.js';

export interface Settings {
  inputs: Inputs;
  /** The values of the variables that settings files refer to. */
  referred: [name: string, value: string | undefined][];
  /** Scripts are run by another shell than `sh`. */
  hasOwnShell: boolean;
}

/** The variables that package managers and version managers read, or set only if they are unset. */
export const MANAGER_VARIABLES =
  /^(?:p?npm_|yarn_|corepack_|volta_|asdf_|mise_|nodenv_|xdg_|node(?:$|_)|(?:PATH|HOME|PREFIX|CI|INIT_CWD|PROJECT_CWD|COLOR|NO_COLOR|FORCE_COLOR|EDITOR|VISUAL|\w+_proxy)$)/i;

const SETTINGS_FILES = ['.npmrc', '.yarnrc', '.yarnrc.yml', 'pnpm-workspace.yaml'];
const OTHER_FILES =
  'package.json .env.yarn .nvmrc .node-version .tool-versions mise.toml .mise.toml'.split(' ');
const OWN_SHELL = /script[-_]?shell|shell[-_]?emulator/i;

export function readSettings(context: RunContext, { manager, prefix }: ManagerCall): Settings {
  const { cwd, env } = context;
  const inputs = new Inputs();
  const inFolders = (names: readonly string[]): string[] =>
    [...upwardsFrom(cwd), homeFolder(env)].flatMap((folder) =>
      names.map((name) => path.join(folder, name)),
    );
  const programs = [prefix[0] ?? manager, 'node']
    .flatMap((name) => findExecutable(context, name) ?? [])
    .flatMap((file) => [file, fs.realpathSync(file)]);
  const files = [...inFolders(SETTINGS_FILES), ...globalFiles(context, programs.at(-1) ?? '')];
  for (const file of [...files, ...inFolders(OTHER_FILES), ...programs]) inputs.watch(file);
  if (manager === 'pnpm') watchInstalledState(inputs, cwd);

  const texts = files.filter((file) => manager === 'pnpm' || !file.includes('pnpm'));
  const text = texts.map((file) => textIfReadable(file)).join('\n');
  const names = [...text.matchAll(/\$\{(\w+)/g)].map(([, name = '']) => name);
  return {
    inputs,
    referred: names.map((name) => [name, env[name]]),
    hasOwnShell: [text, ...Object.keys(env)].some((each) => OWN_SHELL.test(each)),
  };
}

function globalFiles({ env }: RunContext, node: string): string[] {
  const home = homeFolder(env);
  const folders = [env.XDG_CONFIG_HOME || `${home}/.config`, `${home}/Library/Preferences`];
  const named = Object.entries(env).filter(([name]) =>
    /^npm_config_(user|global)config$/i.test(name),
  );
  return [
    ...folders.flatMap((folder) => [`${folder}/pnpm/rc`, `${folder}/pnpm/config.yaml`]),
    ...named.map(([, file]) => file),
    path.resolve(node, '../../etc/npmrc'),
  ];
}

/** With `verifyDepsBeforeRun`, pnpm first compares these, and may refuse to run or install again. */
function watchInstalledState(inputs: Inputs, cwd: string): void {
  for (const folder of upwardsFrom(cwd)) {
    for (const name of [
      'pnpm-lock.yaml',
      '.pnpmfile.cjs',
      'patches',
      'node_modules/.modules.yaml',
    ]) {
      inputs.watch(path.join(folder, name));
    }
    for (const name of ['.pnpm-workspace-state.json', '.pnpm-workspace-state-v1.json']) {
      const file = path.join(folder, 'node_modules', name);
      const state = inputs.watch(file) && parseManifest(textIfReadable(file));
      for (const project of Object.keys(state?.projects ?? {})) {
        inputs.watch(path.join(project, 'package.json'));
        // A new package of the workspace shows in the folder that holds the others.
        if (project !== folder) inputs.watch(path.dirname(project));
      }
    }
  }
}
