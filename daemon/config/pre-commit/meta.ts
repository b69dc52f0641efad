import type { RepoContext } from '../../git/repository.js';
import type { FunctionAction } from '../model.js';
import type { MergedHook } from './merged-hook.js';
import type { Project } from './project.js';

export function metaAction(
  id: string,
  project: Project,
  hooksOf: (context: RepoContext) => Promise<MergedHook[]>,
): FunctionAction {
  const text = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');
  return {
    kind: 'function',
    async run(context, files) {
      if (id === 'identity') return { exitCode: 0, output: text(files) };
      const { idleHooks, uselessExcludes } = await import('./meta-checks.js');
      const faults = await (id === 'check-hooks-apply'
        ? idleHooks(context, project, await hooksOf(context))
        : uselessExcludes(context, project));
      return { exitCode: faults.length > 0 ? 1 : 0, output: text(faults) };
    },
  };
}
