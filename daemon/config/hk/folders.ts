import fs from 'node:fs';
import path from 'node:path';
import { statOrNothing } from '../../system/inputs.js';

/** A folder and those up to `depth` levels below it, but for git's and npm's own. */
export function foldersBelow(folder: string, depth: number): string[] {
  if (depth === 0 || !statOrNothing(folder)?.isDirectory()) return [folder];
  const inner = fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !['.git', 'node_modules'].includes(entry.name));
  return [folder, ...inner.flatMap(({ name }) => foldersBelow(path.join(folder, name), depth - 1))];
}
