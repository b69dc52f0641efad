import { GIT_EVENTS, subjectOf } from '../../git/events.js';
import type { RepoContext } from '../../git/repository.js';
import { readSummary } from '../../git/summary.js';
import type { Plan, Policy, Step, Trigger } from '../model.js';
import { conclusionOf } from './report.js';
import { hookScope } from './scope.js';
import { settingsOf, type Configured, type Settings } from './settings.js';
import { skipOf } from './skips.js';
import { stepsOf } from './steps.js';
import type { CompiledHook } from './task.js';

const POLICY: Policy = {
  hideUnstaged: false,
  mustBeStaged: [],
  plainMerges: true,
  pushOnce: true,
  quiet: false,
};

export async function planOf(
  hooks: readonly CompiledHook[],
  configured: Configured,
  context: RepoContext,
  trigger: Trigger,
): Promise<Plan> {
  const { event, mode } = trigger;
  const settings = await settingsOf(context, configured);
  if (event === '*') {
    const plans = await Promise.all(
      hooks.map((hook) => planHook(hook, settings, context, trigger)),
    );
    return { steps: eachOnce(plans.flatMap(({ steps }) => steps)), policy: POLICY };
  }
  const hook = hooks.find(({ name }) => name === mode) ?? hooks.find(({ name }) => name === event);
  if (!hook) return { steps: [], policy: POLICY };

  const plan = await planHook(hook, settings, context, trigger);
  const turnedOff = context.env.HK === '0' && !mode ? 'HK=0' : undefined;
  const skip = turnedOff ?? (settings.skipHooks.includes(hook.name) ? 'skip_hooks' : undefined);
  if (skip) return { steps: plan.steps.map((step) => ({ ...step, skip })), policy: POLICY };
  warnOfProfiles(context, hook, settings);
  return { ...plan, policy: { ...plan.policy, conclude: conclusionOf(hook, settings) } };
}

async function planHook(
  { name, options, tasks }: CompiledHook,
  settings: Settings,
  context: RepoContext,
  trigger: Trigger,
): Promise<Plan> {
  const { mode } = trigger;
  const fixes = mode ? mode === 'fix' : settings.mayFix && (options.fix ?? name === 'fix');
  const failOnChanges = fixes && options.fail_on_fix;
  const stages = !failOnChanges && (settings.stage ?? options.stage ?? true);
  const stash = settings.stash ?? ![undefined, false, 'none'].includes(options.stash);
  const scope = await hookScope(context, name, trigger, tasks);
  const source = sourceOf(name, trigger, stash);
  const steps = stepsOf({ hook: name, tasks, settings, scope, fixes, stages, source });
  // With no stash, hk commits the unstaged half of a file that it fixes. hookd sets that aside.
  const hideOnlyPartial =
    !stash &&
    name === 'pre-commit' &&
    steps.some((step) => step.onChange === 'stage-given' && step.skip === undefined);
  return {
    steps,
    policy: { ...POLICY, hideUnstaged: stash || hideOnlyPartial, hideOnlyPartial, failOnChanges },
  };
}

/** hk gives its other hooks every changed file, or the staged ones if the hook stashes. */
function sourceOf(hook: string, { mode, details }: Trigger, stash: boolean): Step['source'] {
  const hasFiles = GIT_EVENTS.includes(hook)
    ? subjectOf(hook) === 'files'
    : details.fromRef !== undefined;
  if (mode || hasFiles) return undefined;
  let files: Promise<string[]> | undefined;
  return (context) =>
    (files ??= readSummary(context).then(({ staged, unstaged, untracked }) =>
      stash ? staged : [...new Set([...staged, ...unstaged, ...untracked])],
    ));
}

/** Configs give the same steps to several hooks. A listing has each once, with all its events. */
function eachOnce(steps: readonly Step[]): Step[] {
  const merged = new Map<string, Step>();
  for (const step of steps) {
    const values = Object.entries(step.settings ?? {}).map(([key, { value }]) => [key, value]);
    const identity = JSON.stringify([step.project, step.id, values]);
    const known = merged.get(identity);
    merged.set(identity, known ? { ...known, events: [...known.events, ...step.events] } : step);
  }
  return [...merged.values()];
}

function warnOfProfiles(context: RepoContext, { tasks }: CompiledHook, settings: Settings): void {
  if (!settings.warnings.includes('missing-profiles')) return;
  const left = tasks.filter((task) => skipOf(task, settings, true)?.kind === 'profile-not-enabled');
  if (left.length === 0) return;
  const names = left.map(({ name }) => name).join(', ');
  const message = `Skipped for want of a profile in HK_PROFILE: ${names}. HK_HIDE_WARNINGS=missing-profiles hides this.`;
  context.notify({ level: 'warning', message });
}
