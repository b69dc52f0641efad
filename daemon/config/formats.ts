import path from 'node:path';
import { statOrNothing } from '../system/inputs.js';
import type { Format } from './format.js';

const PRE_COMMIT_FILES = ['.pre-commit-config.yaml', '.pre-commit-config.yml'];
export const PROJECT_FILES = ['prek.toml', ...PRE_COMMIT_FILES];

const PRE_COMMIT: Format = {
  name: 'pre-commit',
  files: PRE_COMMIT_FILES,
  nested: PROJECT_FILES,
  variables: ['PREK_NO_FAST_PATH'],
  reader: () => import('./pre-commit/read.js'),
};
const PREK: Format = { ...PRE_COMMIT, name: 'prek', files: ['prek.toml'] };

/** The first that has a file in a repository owns it. */
export const FORMATS: readonly Format[] = [
  PREK,
  PRE_COMMIT,
  // Then, in this order: lefthook, hk, moon, husky, lint-staged.
];

/** The format that a file's name stands for, and the folder whose config it would be. */
export function formatOf(file: string): { format: Format; root: string } {
  const spelled = file.replaceAll(path.sep, '/');
  for (const format of FORMATS) {
    const [longest] = format.files
      .filter((name) => spelled.endsWith(`/${name}`))
      .sort((a, b) => b.length - a.length);
    if (longest) return { format, root: path.resolve(file.slice(0, -longest.length)) };
  }
  // A name of the user's own, such as `lefthook-ci.yml`, often starts with the tool's.
  const stem = /^\.?([a-z]+)/.exec(path.basename(file))?.[1];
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
