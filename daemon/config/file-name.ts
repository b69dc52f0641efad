import { relativeName } from '../system/paths.js';

/** A path as it is shown, and as git names it: from the root, unless it is outside. */
export function nameFrom(root: string, file: string): string {
  const relative = relativeName(root, file);
  return relative.startsWith('../') ? file : relative;
}
