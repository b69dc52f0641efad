// Version managers and package managers choose a program by settings of their own. Instead of
// repeating their choice, these list every file that they could choose.

import { createHash } from 'node:crypto';
import path from 'node:path';
import { homeFolder } from '../../../store/folders.js';
import type { RunContext } from '../../../system/context.js';
import { executableCandidates, isExecutable } from '../../../system/executables.js';
import { statOrNothing } from '../../../system/inputs.js';
import { upwardsFrom } from '../../../system/paths.js';
import { namesIfReadable, readText, realPathOf } from './files.js';
import { declaresCommand } from './npm.js';

type Context = Pick<RunContext, 'cwd' | 'env'>;

// pyenv, nodenv, goenv and rbenv write the same shim.
const PYENV_SHIM = /^exec "?\S*\/(?:py|nod|go|rb)env"? exec "\$program" "\$@"$/m;
const ASDF_SHIM = /^# asdf-plugin: [^]*^exec \S*asdf"? exec /m;

// Where asdf, mise and proto keep the programs of one version of a tool.
const BIN_FOLDERS = ['bin', 'go/bin', 'packages/bin', 'node_modules/.bin', ''];

/** The files that a command's first word may end up running. Several if it is a shim. */
export function programsNamed(context: Context, program: string): string[] {
  const name = path.basename(program);
  const targets: string[] = [];
  for (const file of executableCandidates(context, program, process.platform)) {
    if (!isExecutable(file)) continue;
    const folders = foldersBehindShim(context, file);
    if (!folders) return [...targets, file];
    // With no version chosen, a shim runs the next program on PATH, so the search goes on.
    targets.push(...programsIn(context, folders, name));
  }
  return targets;
}

/** The files that npx, pnpm, Yarn or Bun may run for `name`. None if it is the project's own command. */
export function programsBehindNpm(context: Context, name: string): string[] {
  const folders = upwardsFrom(context.cwd);
  const nearest = folders.find((folder) => statOrNothing(path.join(folder, 'package.json')));
  if (nearest && declaresCommand(nearest, name)) return [];
  const own = programsIn(context, nearest ? [npmBin(nearest)] : [], name);
  const all = programsIn(context, folders.map(npmBin), name);
  if (own[0] !== undefined && own[0] === all[0]) return own;
  // Each manager has its own idea of how far up to look before it turns to PATH or to the registry.
  return all.length === 0 ? [] : [...all, ...programsNamed(context, name)];
}

/** The files that `uv run`, `poetry run` or `pdm run` may run for `name`. */
export function programsBehindPythonManager(
  context: Context,
  manager: string,
  name: string,
): string[] {
  const { cwd, env } = context;
  const folders = upwardsFrom(cwd);
  if (folders.some((folder) => declaresScript(folder, name))) return [];
  const environments = [
    ...[env.VIRTUAL_ENV ?? [], env.UV_PROJECT_ENVIRONMENT ?? []].flat(),
    ...folders.map((folder) => path.join(folder, '.venv')),
    ...sharedEnvironments(context, manager),
  ];
  const bins = environments.map((folder) => path.resolve(cwd, folder, 'bin'));
  return [...programsIn(context, bins, name), ...programsNamed(context, name)];
}

/** The one of those that it most likely runs. Another project's environment is never that. */
export function likeliestBehindPythonManager(
  context: Context,
  manager: string,
  name: string,
): string | undefined {
  const folders = upwardsFrom(context.cwd);
  // Poetry names an environment after a digest of the project's path.
  const digests = folders.map((folder) =>
    createHash('sha256').update(realPathOf(folder)).digest('base64url').slice(0, 8),
  );
  const others = sharedEnvironments(context, manager).filter(
    (folder) => !digests.some((digest) => folder.includes(`-${digest}-py`)),
  );
  const files = programsBehindPythonManager(context, manager, name).filter(
    (file) => !others.includes(path.dirname(path.dirname(file))),
  );
  // In a project, uv takes no notice of the environment that is active.
  const active = manager === 'uv' && context.env.VIRTUAL_ENV;
  const isActive = active && files[0]?.startsWith(active + path.sep);
  return (isActive && files[1]) || files[0];
}

function foldersBehindShim({ cwd, env }: Context, file: string): string[] | undefined {
  const root = path.dirname(path.dirname(file));
  const manager = path.basename(realPathOf(file));
  if (manager === 'volta-shim') {
    const image = path.join(env.VOLTA_HOME || root, 'tools/image');
    const packages = subfolders(image).flatMap(subfolders);
    const scoped = packages.filter((name) => path.basename(name).startsWith('@'));
    return [
      ...upwardsFrom(cwd).map(npmBin),
      ...[...packages, ...scoped.flatMap(subfolders)].map((folder) => path.join(folder, 'bin')),
    ];
  }
  if (path.basename(path.dirname(file)) !== 'shims') return undefined;
  const text = readText(file);
  if (PYENV_SHIM.test(text)) {
    return subfolders(path.join(root, 'versions')).map((folder) => path.join(folder, 'bin'));
  }
  const isProto = path.basename(root) === '.proto' || root === env.PROTO_HOME;
  if (!isProto && manager !== 'mise' && !ASDF_SHIM.test(text)) return undefined;
  return subfolders(path.join(root, isProto ? 'tools' : 'installs'))
    .flatMap(subfolders)
    .flatMap((version) => BIN_FOLDERS.map((folder) => path.join(version, folder)));
}

/** Poetry and PDM can keep a project's environment outside it. */
function sharedEnvironments({ env }: Context, manager: string): string[] {
  const home = (folder: string): string => path.join(homeFolder(env), folder);
  const parents = {
    poetry: [
      env.POETRY_VIRTUALENVS_PATH ?? [],
      path.join(env.XDG_CACHE_HOME || home('.cache'), 'pypoetry/virtualenvs'),
      home('Library/Caches/pypoetry/virtualenvs'),
    ],
    pdm: [
      path.join(env.XDG_DATA_HOME || home('.local/share'), 'pdm/venvs'),
      home('Library/Application Support/pdm/venvs'),
    ],
  }[manager];
  return parents?.flat().flatMap(subfolders) ?? [];
}

/** Whether a table such as `[project.scripts]` or `[tool.pdm.scripts]` has this name. */
function declaresScript(folder: string, name: string): boolean {
  const key = new RegExp(`(?:^[ \\t]*|scripts\\.)["']?${name}["']?[ \\t]*[=.\\]]`, 'm');
  return readText(path.join(folder, 'pyproject.toml'))
    .split(/^(?=\[)/m)
    .some((table) => /^\[.*scripts/.test(table) && key.test(table));
}

function programsIn(context: Context, folders: readonly string[], name: string): string[] {
  return folders.flatMap(
    (folder) =>
      executableCandidates(context, path.join(folder, name), process.platform).find(isExecutable) ??
      [],
  );
}

function npmBin(folder: string): string {
  return path.join(folder, 'node_modules', '.bin');
}

function subfolders(folder: string): string[] {
  return namesIfReadable(folder).map((name) => path.join(folder, name));
}
