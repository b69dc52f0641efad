import path from 'node:path';
import { UserSettings } from '../../../api-schema/config/pre-commit.js';
import { homeFolder } from '../../store/folders.js';
import { check } from '../document/check.js';
import { readDocument } from '../document/read.js';
import type { ReadRequest } from '../format.js';

/** prek's user-level config. */
export async function readUserSettings({
  context: { env },
  inputs,
  warn,
}: Pick<ReadRequest, 'context' | 'inputs' | 'warn'>): Promise<UserSettings> {
  const folder = env.XDG_CONFIG_HOME || env.APPDATA || path.join(homeFolder(env), '.config');
  const file = path.join(folder, 'prek', 'prek.toml');
  return inputs.watch(file) ? check(await readDocument(file, file), UserSettings, warn) : {};
}
