import type { Environment } from '../system/context.js';
import type { Plan } from './model.js';
import { selects } from './selector.js';

/** Mark the steps that `SKIP` names. As in prek, `PREK_SKIP` takes its place when set. */
export function withSkips(plan: Plan, env: Environment): Plan {
  const variable = env.PREK_SKIP ? 'PREK_SKIP' : 'SKIP';
  const selectors = env[variable]?.split(',').flatMap((word) => word.trim() || []);
  if (!selectors?.length) return plan;
  const steps = plan.steps.map((step) =>
    selectors.some((selector) => selects(selector, step)) ? { ...step, skip: variable } : step,
  );
  return { ...plan, steps };
}
