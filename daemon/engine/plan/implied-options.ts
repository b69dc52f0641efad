// What a command leaves unsaid: the stage that its names stand for, and the project it is in.

import path from 'node:path';
import type { RunOptions } from '../../../api-schema/runs.js';
import type { Config, Policy, Step, Trigger } from '../../config/model.js';
import { selects } from '../../config/selector.js';
import { relativeName } from '../../system/paths.js';
import type { RunScope } from '../scope.js';

/** `hookd run lint`, where `lint` is a stage, or a hook that only the fallback stage has. */
export async function impliedStage(
  scope: RunScope,
  config: Config,
): Promise<Pick<RunOptions, 'event' | 'hooks'> | undefined> {
  const { event, hooks = [] } = scope.request.options;
  const [first, ...rest] = hooks;
  if (event !== undefined || first === undefined) return undefined;
  const trigger = { event: '*', args: [], details: {}, wants: wantedSteps(scope, config) };
  const { steps, policy } = await config.plan(scope.context, trigger);
  const of = (stage: string): Step[] => steps.filter((step) => step.events.includes(stage));
  const has = (stage: string, names: readonly string[]): boolean =>
    of(stage).some((step) => names.some((name) => selects(name, step, callerFolder(scope))));
  const isStage = of(first).length > 0 && (policy.stageNamesWin || !has('pre-commit', [first]));
  if (isStage) return { event: first, hooks: rest };
  const { fallbackStage } = policy;
  const fallsBack = fallbackStage && !has('pre-commit', hooks) && has(fallbackStage, hooks);
  return fallsBack ? { event: fallbackStage } : undefined;
}

/** Which steps the caller's names leave. A name that the config lacks may be any hook's alias. */
export function wantedSteps(scope: RunScope, { ids }: Config): Trigger['wants'] {
  const { hooks = [], skip = [] } = scope.request.options;
  const from = callerFolder(scope);
  const isNarrowed = hooks.length > 0 && hooks.every((name) => ids?.includes(name));
  return (step) =>
    !skip.some((name) => selects(name, step, from)) &&
    (!isNarrowed || hooks.some((name) => selects(name, step, from)));
}

/** The steps of the project that the caller is in, unless it names a hook or a file outside. */
export function inCallersProject(
  scope: RunScope,
  steps: readonly Step[],
  { projects = [] }: Policy,
): readonly Step[] {
  const { fired, options } = scope.request;
  if (fired || options.mode) return steps;
  const from = callerFolder(scope);
  const [home] = projects.filter((dir) => isWithin(from, dir)).sort((a, b) => b.length - a.length);
  if (home === undefined) return steps;

  const own = steps.filter((step) => isWithin(step.project, home));
  const { hooks = [], files = [], directories = [], globs = [] } = options;
  const paths = [...files, ...directories, ...globs, ...hooks.filter((name) => name.includes('/'))];
  const staysInside =
    paths.every((name) => isWithin(callerFolder(scope, name), home)) &&
    hooks.every((name) => own.some((step) => selects(name, step, from)));
  return staysInside ? own : steps;
}

/** The caller's folder, or a path named from there, relative to the root. */
export function callerFolder({ context, callerCwd }: RunScope, name = ''): string {
  return relativeName(context.repo.root, path.resolve(callerCwd, name));
}

function isWithin(name: string, folder: string): boolean {
  return `${name}/`.startsWith(`${folder}/`);
}
