import type { Environment } from '../system/context.js';
import type { Plan } from './model.js';
import { selects } from './selector.js';

/** The reason for a skip that needs no explaining. */
export const ON_REQUEST = 'on request';

/** Mark the steps that `SKIP` names. As in prek, `PREK_SKIP` takes its place when set. */
export function withSkips(plan: Plan, env: Environment): Plan {
  if (!env.PREK_SKIP && !env.SKIP) return plan;
  const steps = plan.steps.map((step) =>
    isSkipped(step, env) ? { ...step, skip: ON_REQUEST } : step,
  );
  return { ...plan, steps };
}

export function isSkipped(step: Parameters<typeof selects>[1], env: Environment): boolean {
  const selectors = (env.PREK_SKIP || env.SKIP)?.split(',').flatMap((word) => word.trim() || []);
  return selectors?.some((selector) => selects(selector, step)) ?? false;
}

/** The reason given for a hook whose repository was not cloned, since nothing wanted it. */
export const NOT_FETCHED = 'not fetched yet';
