import path from 'node:path';
import { STAGES } from '../../../api-schema/config/pre-commit.js';
import type { PathRule } from '../../files/filter.js';
import { makeStep, type Step } from '../model.js';
import { NOT_FETCHED } from '../skip.js';
import { stageNamed } from './hook.js';
import { pathRule } from './patterns.js';
import type { Project } from './project.js';
import type { ResolvedHook } from './resolve.js';

export interface RankedStep {
  step: Step;
  /** Lower runs first, and equals run together. */
  priority: number;
}

/** A project's steps, not yet chained. Its `rules` apply to every one of them. */
export function stepsOf(
  { config, dir, place }: Project,
  hooks: readonly ResolvedHook[],
  rules: readonly PathRule[],
): RankedStep[] {
  return hooks.map(({ hook, action, placeOf, settings, isUnfetched }, index) => {
    const stages = hook.stages?.length ? hook.stages : (config.default_stages ?? STAGES);
    const step = makeStep({
      key: `${place.file.name}#${index + 1}`,
      id: hook.id,
      name: hook.name,
      description: hook.description || undefined,
      aliases: hook.alias ? [hook.alias] : [],
      groups: hook.groups ?? [],
      events: stages.map(stageNamed),
      project: dir,
      dir,
      filter: {
        rules: [...rules, ...pathRule(hook, placeOf)],
        types: hook.types ?? ['file'],
        typesOr: hook.types_or ?? [],
        excludeTypes: hook.exclude_types ?? [],
      },
      alwaysRun: hook.always_run ?? false,
      includeDeleted: hook.include_deleted,
      skip: isUnfetched ? NOT_FETCHED : undefined,
      action,
      env: { ...config.default_env, ...hook.env },
      failFast: Boolean(config.fail_fast || hook.fail_fast),
      onChange: hook.stage_fixed ? 'stage' : 'fail',
      verbose: hook.verbose ?? false,
      logFile: hook.log_file ? inFolder(dir, hook.log_file) : undefined,
      settings,
    });
    const { priority = index } = hook;
    const rank = typeof priority === 'number' ? priority : config.priorities?.[priority];
    return { step, priority: rank ?? index };
  });
}

function inFolder(dir: string, file: string): string {
  return path.isAbsolute(file) ? file : path.posix.join(dir, file);
}
