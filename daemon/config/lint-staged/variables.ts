// The variables that lint-staged, its JavaScript configs and its commands run with.

import fs from 'node:fs';
import path from 'node:path';
import { binFolders, nearestPackage } from '../../runners/packages/manifest.js';
import { homeFolder } from '../../store/folders.js';
import { patchEnvironment, type EnvironmentPatch, type RunContext } from '../../system/context.js';
import { findExecutable, prependPath } from '../../system/executables.js';
import { textIfReadable } from '../../system/reading.js';
import type { Launch } from './flags.js';

type Caller = Pick<RunContext, 'cwd' | 'env'>;

/** lint-staged removes these, so that git finds the repository from whatever folder it runs in. */
const REMOVED = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_LITERAL_PATHSPECS: undefined };

/** The keys of package.json that package managers pass on. */
const PACKAGE_KEYS = ['name', 'version', 'config', 'engines', 'bin'];

/** What `launches`, and then lint-staged itself, would have done to the caller's variables. */
export function variablesOfCall(caller: Caller, launches: readonly Launch[]): EnvironmentPatch {
  const added = launches.map((launch) => variablesOfLaunch(caller, launch));
  return Object.assign({}, ...added, REMOVED) as EnvironmentPatch;
}

/** `PATH` for a program that runs in `folder`, with the project's packages first, as under npx. */
export function pathIn(folder: string, env: EnvironmentPatch): string {
  const bins = binFolders(folder);
  // The last entry is for git clients whose PATH has no Node.
  return [prependPath(patchEnvironment(env), ...bins), path.dirname(process.execPath)].join(
    path.delimiter,
  );
}

function variablesOfLaunch(caller: Caller, launch: Launch): EnvironmentPatch {
  const { manager, name, script, cwd } = launch;
  const program = realProgram(caller, manager);
  const version = program && nearestPackage(path.dirname(program))?.manifest.version;
  const versions = `${manager}/${String(version ?? '?')}${manager === 'npm' ? '' : ' npm/?'}`;
  const agent = `${versions} node/${process.version} ${process.platform} ${process.arch}`;
  const common = {
    npm_config_user_agent: manager === 'npm' ? `${agent} workspaces/false` : agent,
    ...(manager !== 'yarn' && { npm_command: commandOf(launch, String(version)) }),
  };
  // pnpm tells a program much less than it tells a script.
  if (manager === 'pnpm' && script === undefined) return common;

  const found = nearestPackage(cwd);
  const node = realProgram(caller, 'node') ?? process.execPath;
  const isNpx = manager === 'npm' && script === undefined;
  return {
    ...settingsOf(caller, found?.folder ?? cwd),
    ...(found && packageVariables(found.manifest)),
    ...(found && { npm_package_json: path.join(found.folder, 'package.json') }),
    ...(manager === 'npm' && { npm_config_local_prefix: found?.folder ?? cwd }),
    ...common,
    npm_lifecycle_event: isNpx ? 'npx' : name,
    npm_lifecycle_script: isNpx ? npxScript(name, String(version)) : script,
    npm_execpath: program,
    npm_node_execpath: node,
    NODE: node,
    INIT_CWD: cwd,
  };
}

function commandOf({ manager, script }: Launch, version: string): string {
  if (script === undefined) return 'exec';
  return manager === 'npm' && isAtLeast(version, '11.4') ? 'run' : 'run-script';
}

/** Later releases of npm quote the program's name. */
function npxScript(name: string, version: string): string {
  return isAtLeast(version, '11') ? `'${name}'` : name;
}

function isAtLeast(version: string, least: string): boolean {
  return version.localeCompare(least, 'en', { numeric: true }) >= 0;
}

function realProgram(caller: Caller, name: string): string | undefined {
  const found = findExecutable(caller, name);
  return found && fs.realpathSync(found);
}

function packageVariables(manifest: Record<string, unknown>): EnvironmentPatch {
  const flatten = (name: string, value: unknown): [string, string][] => {
    if (value === undefined) return [];
    if (typeof value !== 'object' || value === null) return [[name, String(value || '')]];
    return Object.entries(value).flatMap(([key, inner]) => flatten(`${name}_${key}`, inner));
  };
  return Object.fromEntries(
    PACKAGE_KEYS.flatMap((key) => flatten(`npm_package_${key}`, manifest[key])),
  );
}

/** The plain settings in .npmrc. Credentials start with `_` or `//`, and are never passed on. */
function settingsOf({ env }: Caller, folder: string): EnvironmentPatch {
  const files = [env.npm_config_userconfig ?? path.join(homeFolder(env), '.npmrc')];
  const text = [...files, path.join(folder, '.npmrc')].map((file) => textIfReadable(file));
  const settings = [...text.join('\n').matchAll(/^[ \t]*([a-z][\w-]*)[ \t]*=[ \t]*(.*?)\s*$/gim)]
    // A value with quotes, a comment or a variable in it is left for the tool to read from the file.
    .filter(([, , value = '']) => !/["'$;#]|^false$/.test(value))
    .map(([, key = '', value]) => [`npm_config_${key.replaceAll('-', '_').toLowerCase()}`, value]);
  return Object.fromEntries(settings.filter(([name = '']) => !(name in env))) as EnvironmentPatch;
}
