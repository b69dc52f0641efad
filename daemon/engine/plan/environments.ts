import type { StepSelection } from '../../../api-schema/runs.js';
import type { Config, ProgramAction, Step } from '../../config/model.js';
import { inFolder, type RepoContext } from '../../git/repository.js';
import { prepareEnvironment, type Prepared } from '../../languages/index.js';
import { pinnedTools, withResolutions } from '../../toolchains/index.js';
import { chooseSteps } from './choose-steps.js';
import { programsOf } from './job.js';

type Pinned = ReturnType<typeof pinnedTools>;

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
  const pins = new Map<string, Pinned>();
  const results = await Promise.allSettled(
    steps.map(async (step) => {
      const { action, dir } = step;
      if (action.kind !== 'program' && programsOf(step).length === 0) return;
      const pinned = pins.get(dir) ?? pinnedTools(context, dir);
      pins.set(dir, pinned);
      if (action.kind !== 'program') await pinned;
      else environments.set(step, await prepareProgram(context, step, action, pinned));
    }),
  );
  for (const result of results) if (result.status === 'rejected') throw result.reason;
  return environments;
}

/** The project's pinned tools, and on top of them the program's own environment. */
export async function prepareProgram(
  context: RepoContext,
  step: Step,
  { environment: spec }: ProgramAction,
  pinned: Pinned = pinnedTools(context, step.dir),
): Promise<Prepared> {
  const tools = await pinned;
  const own = spec && (await prepareEnvironment(inFolder(context, step.project), spec));
  return {
    folder: own?.folder,
    activate(caller) {
      const env = withResolutions(caller, tools);
      return own?.activate(env) ?? env;
    },
    command: own?.command ?? (async (_context, entry, args) => ({ argv: [...entry, ...args] })),
  };
}
