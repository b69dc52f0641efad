import type { Inputs } from '../../system/inputs.js';

export const WORKSPACE_FILES = ['.moon', '.config/moon'].flatMap((folder) =>
  ['yml', 'yaml', 'jsonc', 'json', 'pkl', 'hcl', 'toml'].map((end) => `${folder}/workspace.${end}`),
);

/** Many workspaces leave their hooks to another manager, whose config must then be found. */
export async function definesHooks(file: string, inputs: Inputs): Promise<boolean> {
  return (await import('./workspace.js')).mayHaveHooks(file, inputs);
}
