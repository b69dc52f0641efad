import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder this copy of hookd is installed in. */
export const PACKAGE_ROOT = path.resolve(fileURLToPath(new URL('../../..', import.meta.url)));

export const CLI_PATH = path.join(PACKAGE_ROOT, 'dist', 'daemon', 'cli', 'main.js');

export const VERSION = (
  JSON.parse(fs.readFileSync(path.join(PACKAGE_ROOT, 'package.json'), 'utf8')) as {
    version: string;
  }
).version;

/** Names the code now on disk, which after an upgrade in place is not the code that is running. */
export function buildOnDisk(): string | undefined {
  try {
    return fs.readFileSync(path.join(PACKAGE_ROOT, 'dist', 'build-id'), 'utf8');
  } catch {
    return undefined;
  }
}
