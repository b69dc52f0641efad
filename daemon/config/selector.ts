import path from 'node:path';
import type { Step } from './model.js';

/**
 * A selector is `id`, `:id`, `project:id`, or `project/` for a project and those below it.
 * Projects are named from the folder `from`, which is relative to the root.
 */
export function selects(
  selector: string,
  step: Pick<Step, 'id' | 'aliases' | 'project'>,
  from = '',
): boolean {
  const isName = (name: string): boolean => name === step.id || step.aliases.includes(name);
  if (isName(selector)) return true;
  const folder = (name: string): string => path.posix.join('/', from, name, '/');
  const own = path.posix.join('/', step.project, '/');
  const colon = selector.indexOf(':');
  if (colon >= 0) {
    const inProject = colon === 0 || folder(selector.slice(0, colon)) === own;
    return inProject && isName(selector.slice(colon + 1));
  }
  return (selector === '.' || selector.includes('/')) && own.startsWith(folder(selector));
}
