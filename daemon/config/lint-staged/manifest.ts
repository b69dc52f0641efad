import path from 'node:path';
import { manifestText, parseManifest } from '../../runners/packages/manifest.js';
import { statOrNothing, type Inputs } from '../../system/inputs.js';
import { upwardsFrom } from '../../system/paths.js';

const SCRIPTS = ['cjs', 'cts', 'js', 'mjs', 'mts', 'ts'];

/** In alphabetical order, which is the order in which they win. */
export const LINT_STAGED_FILES: readonly string[] = [
  '.lintstagedrc',
  ...[...SCRIPTS, 'json', 'yaml', 'yml'].sort().map((extension) => `.lintstagedrc.${extension}`),
  ...SCRIPTS.map((extension) => `lint-staged.config.${extension}`),
  ...['json', 'yaml', 'yml'].map((extension) => `package.${extension}`),
];

const CONFIG_KEY = /"lint-staged"\s*:\s*\{/;
const YAML_CONFIG_KEY = /^["']?lint-staged["']?\s*:/m;

export function isManifest(file: string): boolean {
  return /^package\.(json|ya?ml)$/.test(path.basename(file));
}

/** Whether a file with one of lint-staged's names is a config. A package's manifest may not be. */
export function holdsConfig(file: string, inputs: Inputs): boolean {
  if (!isManifest(file)) return true;
  inputs.watch(file);
  const text = manifestText(file);
  if (!file.endsWith('.json')) return YAML_CONFIG_KEY.test(text);
  if (!CONFIG_KEY.test(text)) return false;
  // One that does not parse is claimed, so that its fault is reported.
  const manifest = parseManifest(text);
  return manifest === undefined || 'lint-staged' in manifest;
}

/** The major version of the copy of a package that `folder` would use, if one is installed. */
export function installedMajor(folder: string, name: string): number | undefined {
  const file = upwardsFrom(folder)
    .map((each) => path.join(each, 'node_modules', name, 'package.json'))
    .find(statOrNothing);
  const major = file && /"version"\s*:\s*"(\d+)/.exec(manifestText(file))?.[1];
  return major ? Number(major) : undefined;
}
