import type { Environment } from '../system/context.js';
import type { Plan } from './model.js';
import { selects } from './selector.js';

/** The reason for a skip that needs no explaining. */
export const ON_REQUEST = 'on request';

/** Mark the steps that `SKIP` names. As in prek, `PREK_SKIP` takes its place when set. */
export function withSkips(plan: Plan, env: Environment): Plan {
  const selectors = (env.PREK_SKIP || env.SKIP)?.split(',').flatMap((word) => word.trim() || []);
  if (!selectors?.length) return plan;
  const steps = plan.steps.map((step) =>
    selectors.some((selector) => selects(selector, step)) ? { ...step, skip: ON_REQUEST } : step,
  );
  return { ...plan, steps };
}
