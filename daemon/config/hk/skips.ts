import { fullName } from './project.js';
import type { Settings } from './settings.js';
import type { Task } from './task.js';

export interface Skip {
  /** As `display_skip_reasons` names it. */
  kind: string;
  reason: string;
}

/** Why a step is not to run, as far as that is known without its files. */
export function skipOf(task: Task, settings: Settings, hasCommand: boolean): Skip | undefined {
  const { required = [], profiles = [], env = {} } = task.keys;
  if (settings.skipSteps.includes(fullName(task))) {
    const inVariable = settings.env.HK_SKIP_STEPS ?? settings.env.HK_SKIP_STEP;
    const byVariable = inVariable?.split(/\s*,\s*/).includes(fullName(task));
    return byVariable
      ? { kind: 'disabled-by-env', reason: 'HK_SKIP_STEPS' }
      : { kind: 'disabled-by-config', reason: 'skip_steps' };
  }
  if (!hasCommand) return { kind: 'no-command-for-run-type', reason: 'no command for this run' };
  const unset = required.filter((name) => (env[name] ?? settings.env[name]) === undefined);
  if (unset.length > 0) {
    return { kind: 'missing-required-env', reason: `needs ${unset.join(', ')}` };
  }

  const missing = profiles.filter(
    (name) => !name.startsWith('!') && !settings.profiles.includes(name),
  );
  if (missing.length > 0) {
    return { kind: 'profile-not-enabled', reason: `HK_PROFILE lacks ${missing.join()}` };
  }
  const opposite = (name: string): string => (name.startsWith('!') ? name.slice(1) : `!${name}`);
  const barred = profiles.map(opposite).find((name) => settings.profiles.includes(name));
  return barred ? { kind: 'profile-explicitly-disabled', reason: `profile ${barred}` } : undefined;
}

/** Whether the report has a line for a step that is skipped, now or once its files are known. */
export function isShown(skip: Skip | undefined, task: Task, { shownSkips }: Settings): boolean {
  const later = ['no-files-to-process', ...(task.conditions.length > 0 ? ['condition-false'] : [])];
  return ['all', ...(skip ? [skip.kind] : later)].some((kind) => shownSkips.includes(kind));
}
