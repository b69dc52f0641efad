import { stringify } from 'smol-toml';
import type { RunContext } from '../../system/context.js';
import { createFile } from '../document/edit.js';
import { nameFrom } from '../file-name.js';
import { readProject } from '../pre-commit/project.js';

/** Write the config in `file` as a prek.toml. Comments, and keys that mean nothing, are lost. */
export async function convertToToml(
  context: RunContext,
  file: string,
  output: string,
  force: boolean,
): Promise<void> {
  const warn = (message: string): void => context.notify({ level: 'warning', message });
  const { config } = await readProject(file, nameFrom(context.cwd, file), '', { warn });
  createFile(output, `${stringify(config).trimEnd()}\n`, force);
}
