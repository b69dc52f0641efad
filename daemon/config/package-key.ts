import path from 'node:path';
import { textIfReadable } from '../system/reading.js';
import { nearestPackage } from '../runners/packages/manifest.js';

/**
 * Whether a package.json has a config under this key. One that does not parse is judged by its
 * text, so that its fault is reported and it does not pass for a package with no hooks.
 */
export function hasPackageKey(file: string, key: string): boolean {
  const { manifest = {} } = nearestPackage(path.dirname(file)) ?? {};
  if (Object.keys(manifest).length > 0) return Boolean(manifest[key]);
  return new RegExp(`"${key}"\\s*:\\s*(\\{|"[^"]*\\.(json|[cm]?js)")`).test(textIfReadable(file));
}
