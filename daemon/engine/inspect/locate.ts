import { loadConfig } from '../../config/load.js';
import type { Config, CodeLoading, Step } from '../../config/model.js';
import type { RepoContext } from '../../git/repository.js';

/** The steps of one event, or of `*`, with those that a script hands back. None if there is no config. */
export async function stepsOf(
  context: RepoContext,
  event: string,
  codeLoading?: CodeLoading,
): Promise<{ config?: Config; steps: Step[] }> {
  const config = await loadConfig(context);
  // With `*` no format runs a command to decide what to skip.
  const plan = await config?.plan(context, { event: '*', args: [], details: {}, codeLoading });
  const steps = (plan?.steps ?? []).filter((step) => event === '*' || step.events.includes(event));
  return { config, steps: steps.flatMap((step) => [step, ...(step.nested ?? [])]) };
}
