import { loadConfig } from '../../config/load.js';
import type { Config, Permit, Step } from '../../config/model.js';
import type { RepoContext } from '../../git/repository.js';

/** The steps of one event, or of `*`, with those that a script hands back. None if there is no config. */
export async function stepsOf(
  context: RepoContext,
  event: string,
  permit?: Permit,
): Promise<{ config?: Config; steps: Step[] }> {
  const config = await loadConfig(context);
  // With `*` no format runs a command to decide what to skip.
  const plan = await config?.plan(context, { event: '*', args: [], details: {}, permit });
  const steps = (plan?.steps ?? []).filter((step) => event === '*' || step.events.includes(event));
  return { config, steps: steps.flatMap((step) => [step, ...(step.nested ?? [])]) };
}
