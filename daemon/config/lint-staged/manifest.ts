import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../files/text.js';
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

interface Package {
  folder: string;
  manifest: Record<string, unknown>;
  scripts: Record<string, unknown>;
}

export function isManifest(file: string): boolean {
  return /^package\.(json|ya?ml)$/.test(path.basename(file));
}

/** Whether a file with one of lint-staged's names is a config. A package's manifest may not be. */
export function holdsConfig(file: string, inputs: Inputs): boolean {
  if (!isManifest(file)) return true;
  inputs.watch(file);
  const text = textOf(file);
  if (!file.endsWith('.json')) return YAML_CONFIG_KEY.test(text);
  if (!CONFIG_KEY.test(text)) return false;
  // One that does not parse is claimed, so that its fault is reported.
  const manifest = parse(text);
  return manifest === undefined || 'lint-staged' in manifest;
}

/** The package that `folder` is in, as package managers find it. */
export function nearestPackage(folder: string): Package | undefined {
  const found = upwardsFrom(folder).find((each) => statOrNothing(path.join(each, 'package.json')));
  if (found === undefined) return undefined;
  const manifest = parse(textOf(path.join(found, 'package.json'))) ?? {};
  return { folder: found, manifest, scripts: { ...(manifest.scripts as object) } };
}

/** Under Yarn's Plug'n'Play there is no node_modules: only Yarn can find a program or a package. */
export function usesPlugAndPlay(folder: string): boolean {
  return upwardsFrom(folder).some((each) =>
    ['.pnp.cjs', '.pnp.js'].some((name) => statOrNothing(path.join(each, name))),
  );
}

/** The major version of the copy of a package that `folder` would use, if one is installed. */
export function installedMajor(folder: string, name: string): number | undefined {
  const file = upwardsFrom(folder)
    .map((each) => path.join(each, 'node_modules', name, 'package.json'))
    .find(statOrNothing);
  const major = file && /"version"\s*:\s*"(\d+)/.exec(textOf(file))?.[1];
  return major ? Number(major) : undefined;
}

function textOf(file: string): string {
  if (!statOrNothing(file)?.isFile()) return '';
  let bytes = Buffer.alloc(0);
  try {
    bytes = fs.readFileSync(file);
    return decodeText(bytes, file);
  } catch {
    return bytes.toString('latin1');
  }
}

function parse(text: string): Record<string, unknown> | undefined {
  try {
    return { ...(JSON.parse(text) as object) };
  } catch {
    return undefined;
  }
}
