import type { StepSelection } from '../../api-schema/runs.js';
import { noConfigError } from '../config/absent.js';
import { loadConfig } from '../config/load.js';
import type { Config, Step } from '../config/model.js';
import { selects } from '../config/selector.js';
import { chooseSteps } from '../engine/plan/choose-steps.js';
import type { RepoContext } from '../git/repository.js';
import { HookdError } from '../system/errors.js';
import { relativeName } from '../system/paths.js';
import { didYouMean } from '../system/suggest.js';
import type { Session } from './session.js';

export async function requireConfig(
  session: Session,
): Promise<{ context: RepoContext; config: Config }> {
  const context = await session.repository();
  const config = await loadConfig(context, { path: session.configPath });
  if (config) return { context, config };
  if (session.configPath) throw new HookdError(`${session.configPath} does not exist.`);
  throw noConfigError(context.repo.root);
}

/** The config, and the steps of every stage that a selection leaves. Shows the config's warnings. */
export async function requireSteps(
  session: Session,
  selection: StepSelection,
): Promise<{ context: RepoContext; config: Config; steps: Step[] }> {
  const { context, config } = await requireConfig(session);
  for (const message of config.warnings) session.notify({ level: 'warning', message });
  const plan = await config.plan(context, { event: '*', args: [], details: {} });
  const steps = plan.steps.flatMap((step) => [step, ...(step.nested ?? [])]);
  const from = relativeName(context.repo.root, session.cwd);
  const unknown = selection.hooks?.find((name) => !steps.some((step) => selects(name, step, from)));
  if (unknown !== undefined) {
    const hint = didYouMean(
      unknown,
      steps.map(({ id }) => id),
    );
    throw new HookdError(`No hook with id \`${unknown}\`.${hint}`, {
      remedy: '`hookd list` shows the hooks.',
    });
  }
  return { context, config, steps: chooseSteps(steps, selection, from) };
}
