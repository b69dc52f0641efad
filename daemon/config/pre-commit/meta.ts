import type { ManifestHook } from '../../../api-schema/config/pre-commit.js';
import type { FunctionAction } from '../model.js';
import type { Project } from './project.js';

const META = { entry: '', language: 'system' };
const CONFIGS = '^(\\.pre-commit-config\\.ya?ml|prek\\.toml|hookd\\.ya?ml)$';

const HOOKS: ManifestHook[] = [
  { id: 'check-hooks-apply', name: 'Check hooks apply to the repository', files: CONFIGS, ...META },
  { id: 'check-useless-excludes', name: 'Check for useless excludes', files: CONFIGS, ...META },
  { id: 'identity', name: 'identity', verbose: true, ...META },
];

export const META_HOOKS = new Map(HOOKS.map((hook) => [hook.id, hook]));

export function metaAction(id: string, project: Project): FunctionAction {
  const text = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');
  return {
    kind: 'function',
    async run(context, files) {
      if (id === 'identity') return { exitCode: 0, output: text(files) };
      const { idleHooks, uselessExcludes } = await import('./meta-checks.js');
      const faults = await (id === 'check-hooks-apply' ? idleHooks : uselessExcludes)(
        context,
        project,
      );
      return { exitCode: faults.length > 0 ? 1 : 0, output: text(faults) };
    },
  };
}
