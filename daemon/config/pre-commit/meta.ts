import type { ManifestHook } from '../../../api-schema/config/pre-commit.js';
import type { FunctionAction } from '../model.js';

const HOOKS: ManifestHook[] = [
  { id: 'identity', name: 'identity', verbose: true, entry: '', language: 'system' },
];

export const META_HOOKS = new Map(HOOKS.map((hook) => [hook.id, hook]));

export function metaAction(): FunctionAction {
  return {
    kind: 'function',
    run: async (_, files) => ({ exitCode: 0, output: files.map((file) => `${file}\n`).join('') }),
  };
}
