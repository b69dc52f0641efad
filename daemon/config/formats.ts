import path from 'node:path';
import { isEnabled, type Environment } from '../system/context.js';
import { Inputs, statOrNothing } from '../system/inputs.js';
import type { Format } from './format.js';
import { HK_FILES } from './hk/files.js';
import { holdsHusky4, HUSKY_4_FILES } from './husky-4/names.js';
import { scriptedEvents } from './husky/hooks.js';
import { LOCAL_FILES, MAIN_FILES, standsAlone } from './lefthook/names.js';
import { holdsConfig, LINT_STAGED_FILES } from './lint-staged/manifest.js';
import { definesHooks, WORKSPACE_FILES } from './moon/names.js';
import { plainScripts } from './scripts/folder.js';
import { holdsSimpleGitHooks, SIMPLE_GIT_HOOKS_FILES } from './simple-git-hooks/names.js';
import { PRE_COMMIT_FILES, PROJECT_FILES } from './pre-commit/names.js';

const PRE_COMMIT: Format = {
  name: 'pre-commit',
  files: PRE_COMMIT_FILES,
  nested: PROJECT_FILES,
  variables: ['PREK_NO_FAST_PATH'],
  excusedBy: ['PRE_COMMIT_ALLOW_NO_CONFIG', 'PREK_ALLOW_NO_CONFIG'],
  reader: () => import('./pre-commit/read.js'),
};
const PREK: Format = { ...PRE_COMMIT, name: 'prek', files: ['prek.toml'] };

const LEFTHOOK: Format = {
  name: 'lefthook',
  files: [...MAIN_FILES, ...LOCAL_FILES],
  claims: standsAlone,
  namedBy: 'LEFTHOOK_CONFIG',
  variables: ['LEFTHOOK'],
  reader: () => import('./lefthook/read.js'),
};
const HK: Format = {
  name: 'hk',
  files: HK_FILES,
  namedBy: 'HK_FILE',
  variables: ['HK_CONFIG_DIR'],
  reader: () => import('./hk/read.js'),
};
const MOON: Format = {
  name: 'moon',
  files: WORKSPACE_FILES,
  claims: definesHooks,
  reader: () => import('./moon/read.js'),
};
export const HUSKY: Format = {
  name: 'husky',
  files: ['.husky'],
  claims: (folder, inputs) => scriptedEvents(folder, inputs).length > 0,
  reader: () => import('./husky/read.js'),
};
const SIMPLE_GIT_HOOKS: Format = {
  name: 'simple-git-hooks',
  files: SIMPLE_GIT_HOOKS_FILES,
  claims: holdsSimpleGitHooks,
  reader: () => import('./simple-git-hooks/read.js'),
};
const HUSKY_4: Format = {
  name: 'husky-4',
  files: HUSKY_4_FILES,
  claims: holdsHusky4,
  reader: () => import('./husky-4/read.js'),
};
export const SCRIPTS: Format = {
  name: 'scripts',
  files: ['.githooks'],
  claims: (folder, inputs) => plainScripts(folder, inputs).length > 0,
  reader: () => import('./scripts/read.js'),
};
export const LINT_STAGED: Format = {
  name: 'lint-staged',
  files: LINT_STAGED_FILES,
  claims: holdsConfig,
  reader: () => import('./lint-staged/read.js'),
};

/** The first that has a file in a repository owns it. */
export const FORMATS: readonly Format[] = [
  PREK,
  PRE_COMMIT,
  LEFTHOOK,
  HK,
  MOON,
  HUSKY,
  SIMPLE_GIT_HOOKS,
  HUSKY_4,
  LINT_STAGED,
  SCRIPTS,
];

/** Those that belong to a package, which may be in a subfolder. */
export const PACKAGE_FORMATS: readonly Format[] = [SIMPLE_GIT_HOOKS, HUSKY_4];

export function excusesNoConfig(env: Environment): boolean {
  return FORMATS.some(({ excusedBy }) => excusedBy?.some((name) => isEnabled(env[name])));
}

/** The format that a file's name stands for, and the folder whose config it would be. */
export function formatOf(file: string): { format: Format; root: string } {
  const spelled = file.replaceAll(path.sep, '/');
  if (path.basename(file) === 'package.json') {
    const claimant = [LINT_STAGED, ...PACKAGE_FORMATS].find(
      ({ claims }) => claims?.(file, new Inputs()) === true,
    );
    return { format: claimant ?? LINT_STAGED, root: path.dirname(file) };
  }
  for (const format of FORMATS) {
    const [longest] = format.files
      .filter((name) => spelled.endsWith(`/${name}`))
      .sort((a, b) => b.length - a.length);
    if (longest) return { format, root: path.resolve(file.slice(0, -longest.length)) };
  }
  if (HUSKY.claims?.(file, new Inputs())) return { format: HUSKY, root: path.dirname(file) };
  // A name of the user's own, such as `lefthook-ci.yml`, often starts with the tool's.
  const stem = /^\.?(lint-?staged|simple-git-hooks|[a-z]+)/
    .exec(path.basename(file))?.[1]
    ?.replace('lintstaged', 'lint-staged');
  const named = FORMATS.find((format) => format.name === stem);
  return {
    format: named ?? (file.endsWith('.toml') ? PREK : PRE_COMMIT),
    root: path.dirname(file),
  };
}

/** The path of a folder's .pre-commit-config.yaml, whichever way it is spelled, if it has one. */
export function yamlConfigIn(folder: string): string {
  const files = PRE_COMMIT_FILES.map((name) => path.join(folder, name));
  return files.find(statOrNothing) ?? (files[0] as string);
}
