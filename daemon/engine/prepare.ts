import type { StepSelection } from '../../api-schema/runs.js';
import type { Config, Step } from '../config/model.js';
import { inFolder, type RepoContext } from '../git/repository.js';
import { prepareEnvironment, type Prepared } from '../languages/index.js';
import { chooseSteps } from './choose.js';

/** Install what the chosen hooks of every stage need. */
export async function prepareHooks(
  context: RepoContext,
  config: Config,
  selection: StepSelection = {},
): Promise<void> {
  const { steps } = await config.plan(context, { event: '*', args: [], details: {} });
  await prepareEnvironments(context, chooseSteps(steps, selection));
}

/** A failure is thrown only once the other installs have ended, so none is left half made. */
export async function prepareEnvironments(
  context: RepoContext,
  steps: readonly Step[],
): Promise<Map<Step, Prepared>> {
  const environments = new Map<Step, Prepared>();
  const results = await Promise.allSettled(
    steps.map(async (step) => {
      if (step.action.kind !== 'program' || !step.action.environment) return;
      environments.set(
        step,
        await prepareEnvironment(inFolder(context, step.project), step.action.environment),
      );
    }),
  );
  for (const result of results) if (result.status === 'rejected') throw result.reason;
  return environments;
}
