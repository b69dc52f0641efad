import type { RepoContext } from '../../git/repository.js';
import { patchEnvironment, type EnvironmentPatch } from '../../system/context.js';
import { HANDS_OFF, type Plan, type Policy, type Step, type Trigger } from '../model.js';
import { viewOfStatus } from '../tree-views.js';
import { BY_CONDITION, verdict } from './action.js';
import { ConditionChecker, alwaysSkips, runsCommands } from './conditions.js';
import { isOn, listOf } from './document.js';
import { isDisabled, sourceRc } from './environment.js';
import type { HookRun, ReadHook } from './hook-run.js';
import { placeOf } from './places.js';
import { lfsStep, preambleStep, setupStep } from './preamble.js';
import { gitSources } from './sources.js';
import { stepOf } from './steps.js';
import type { Task } from './tasks.js';

export const BOTH_ORDERS = '`parallel` and `piped` cannot both be true.';

export const PLAIN_POLICY: Policy = {
  ...HANDS_OFF,
  hideOnlyPartial: true,
  pushInPlace: false,
  groupsWithinStage: true,
  stageNamesWin: true,
};

/** A hook's steps for a listing, which runs nothing and looks at no state. */
export function listSteps(context: RepoContext, read: ReadHook, trigger: Trigger): Step[] {
  const run = runOf(context, read, trigger, {});
  const preamble = setupStep(run, []);
  const steps = read.tasks.map((task) => {
    const skip = task.conditions.some(alwaysSkips) ? BY_CONDITION : exclusionOf(task, run);
    return skipped(stepOf(task, run, preamble), skip);
  });
  const skip = alwaysSkips(read.condition) ? BY_CONDITION : undefined;
  return [...preamble, ...steps].map((step) => skipped(step, skip));
}

export async function planHook(
  context: RepoContext,
  read: ReadHook,
  trigger: Trigger,
): Promise<Plan> {
  const { hook, config, event } = read;
  const idle = (reason: string, policy: Policy): Plan => ({
    steps: listSteps(context, read, trigger).map((step) => skipped(step, reason)),
    policy,
  });
  const alone = (id: string, exitCode: number, output: string): Plan => ({
    steps: [
      preambleStep(
        id,
        { event, patch: {} },
        { action: verdict(exitCode, output), showOutput: true },
      ),
    ],
    policy: PLAIN_POLICY,
  });

  const usesRc = config.rc && !isDisabled(context.env);
  const rc = usesRc ? await sourceRc(context, config.rc ?? '', trigger.args) : { patch: {} };
  if ('exitCode' in rc) return alone('rc', rc.exitCode, rc.output);
  const run = runOf(context, read, trigger, rc.patch);
  if (isDisabled(run.env)) return idle('LEFTHOOK', { ...PLAIN_POLICY, quiet: true });
  if (isOn(hook.parallel) && isOn(hook.piped)) {
    return alone(event, 1, placeOf(hook, 'piped').say(BOTH_ORDERS));
  }
  const inside = { ...context, env: run.env };
  const policy = policyOf(run);
  if (await run.checker.anySkips(inside, [read.condition])) return idle(BY_CONDITION, policy);

  if (trigger.readStdin && read.tasks.some(({ job }) => isOn(job.use_stdin))) {
    run.trigger = { ...trigger, stdin: await trigger.readStdin() };
  }

  const lfs = lfsStep(context, run);
  const preamble = [...lfs, ...setupStep(run, lfs)];
  const steps = [...preamble];
  for (const task of read.tasks) {
    // The others wait for the job's turn, since an earlier job may change the answer.
    const known = task.conditions.filter((condition) => !runsCommands(condition));
    const isSkipped = await run.checker.anySkips(inside, known);
    steps.push(
      skipped(stepOf(task, run, preamble), isSkipped ? BY_CONDITION : exclusionOf(task, run)),
    );
  }
  return { steps, policy };
}

function runOf(
  context: RepoContext,
  read: ReadHook,
  trigger: Trigger,
  patch: EnvironmentPatch,
): HookRun {
  const env = read.config.rc ? patchEnvironment(context.env, patch) : context.env;
  const { output = true } = read.config;
  const parts = [typeof output === 'boolean' ? [] : output, env.LEFTHOOK_OUTPUT ?? []]
    .flat()
    .join()
    .split(',');
  const shows = (...wanted: string[]): boolean =>
    output === true || wanted.some((part) => parts.includes(part));
  return {
    ...read,
    trigger,
    patch,
    env,
    shows,
    sources: gitSources(trigger),
    checker: new ConditionChecker(),
  };
}

function policyOf(run: HookRun): Policy {
  const showsPassed = run.shows(
    'summary',
    'success',
    'execution',
    'execution_out',
    'execution_info',
    'jobs',
    'jobs_out',
    'jobs_info',
  );
  const hide = [
    ...(showsPassed ? [] : ['passed' as const]),
    ...(run.shows('skips') ? [] : ['skipped' as const]),
  ];
  return {
    ...PLAIN_POLICY,
    hideUnstaged: run.event === 'pre-commit' && run.trigger.flags?.stageFixes !== false,
    globDialect: run.config.glob_matcher,
    hide: hide.length > 0 ? hide : undefined,
    mustNotChange: failsOnChanges(run) ? viewOfStatus : undefined,
    showDiff:
      failsOnChanges(run) && isOn(run.hook.fail_on_changes_diff ?? run.env.CI !== undefined),
  };
}

function failsOnChanges({ hook, env }: HookRun): boolean {
  const when = hook.fail_on_changes ?? 'never';
  if (when.endsWith('ci')) return (when === 'ci') === (env.CI !== undefined);
  return ['always', 'true', '1'].includes(when);
}

/** Tags and names are excluded alike. */
function exclusionOf({ id, groups, tags }: Task, { hook, env }: HookRun): string | undefined {
  const isNamed = (excluded: readonly string[]): boolean =>
    [id, ...groups, ...tags].some((name) => excluded.includes(name));
  if (isNamed(listOf(hook.exclude_tags))) return 'exclude_tags';
  return isNamed(env.LEFTHOOK_EXCLUDE?.split(',') ?? []) ? 'LEFTHOOK_EXCLUDE' : undefined;
}

function skipped(step: Step, skip: string | undefined): Step {
  return skip === undefined ? step : { ...step, skip };
}
