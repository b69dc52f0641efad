import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../files/text.js';
import { statOrNothing } from '../../system/inputs.js';
import { upwardsFrom } from '../../system/paths.js';

export interface Package {
  folder: string;
  manifest: Record<string, unknown>;
  scripts: Record<string, unknown>;
}

/** The package that `folder` is in, as package managers find it. */
export function nearestPackage(folder: string): Package | undefined {
  const found = upwardsFrom(folder).find((each) => statOrNothing(path.join(each, 'package.json')));
  if (found === undefined) return undefined;
  const manifest = parseManifest(manifestText(path.join(found, 'package.json'))) ?? {};
  return { folder: found, manifest, scripts: { ...(manifest.scripts as object) } };
}

/** Under Yarn's Plug'n'Play there is no node_modules: only Yarn can find a program or a package. */
export function usesPlugAndPlay(folder: string): boolean {
  return upwardsFrom(folder).some((each) =>
    ['.pnp.cjs', '.pnp.js'].some((name) => statOrNothing(path.join(each, name))),
  );
}

/** The folders in which the commands of installed packages are found, nearest first. */
export function binFolders(folder: string): string[] {
  return upwardsFrom(folder).map((each) => path.join(each, 'node_modules', '.bin'));
}

export function manifestText(file: string): string {
  if (!statOrNothing(file)?.isFile()) return '';
  let bytes = Buffer.alloc(0);
  try {
    bytes = fs.readFileSync(file);
    return decodeText(bytes, file);
  } catch {
    return bytes.toString('latin1');
  }
}

export function parseManifest(text: string): Record<string, unknown> | undefined {
  try {
    return { ...(JSON.parse(text) as object) };
  } catch {
    return undefined;
  }
}
