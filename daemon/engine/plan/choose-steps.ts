import type { StepSelection } from '../../../api-schema/runs.js';
import type { Step } from '../../config/model.js';
import { selects } from '../../config/selector.js';

/** The steps that a selection leaves. `from` is the caller's folder, relative to the root. */
export function chooseSteps(steps: readonly Step[], selection: StepSelection, from = ''): Step[] {
  const { hooks = [], skip = [], groups = [], requireGroups = [], excludeGroups = [] } = selection;
  return steps.filter((step) => {
    const named = (selector: string): boolean => selects(selector, step, from);
    const inGroup = (group: string): boolean =>
      group === '@ungrouped' ? step.groups.length === 0 : step.groups.includes(group);
    return (
      (hooks.length === 0 || hooks.some(named)) &&
      !skip.some(named) &&
      (groups.length === 0 || groups.some(inGroup)) &&
      requireGroups.every(inGroup) &&
      !excludeGroups.some(inGroup)
    );
  });
}

export function namesGroups({ groups, requireGroups, excludeGroups }: StepSelection): boolean {
  return [groups, requireGroups, excludeGroups].some((names) => names?.length);
}
