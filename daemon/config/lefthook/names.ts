import path from 'node:path';
import { lstatOrNothing } from '../../system/inputs.js';

export const EXTENSIONS = ['.yml', '.yaml', '.json', '.jsonc', '.toml'];

/** Both lists are relative to the root, with the file that wins first. */
export const MAIN_FILES = spellings('lefthook');
export const LOCAL_FILES = spellings('lefthook-local');

export function isLocalFile(file: string): boolean {
  return /^\.?lefthook-local\./.test(path.basename(file));
}

/** A local file is a config of its own only where there is no main one for it to amend. */
export function standsAlone(file: string): boolean {
  if (!isLocalFile(file)) return true;
  const folder = path.dirname(file);
  const root = path.basename(folder) === '.config' ? path.dirname(folder) : folder;
  return !MAIN_FILES.some((name) => lstatOrNothing(path.join(root, name)));
}

function spellings(stem: string): string[] {
  return EXTENSIONS.flatMap((end) => ['', '.', '.config/'].map((start) => start + stem + end));
}
