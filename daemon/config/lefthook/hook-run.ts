import type { Hook, LefthookConfig } from '../../../api-schema/config/lefthook.js';
import type { Environment, EnvironmentPatch } from '../../system/context.js';
import type { Settings, Trigger } from '../model.js';
import type { ConditionChecker, Condition } from './conditions.js';
import type { GitSources } from './sources.js';
import type { Task } from './tasks.js';

/** A hook, with all that is known of it before a run. */
export interface ReadHook {
  event: string;
  hook: Hook;
  condition: Condition;
  tasks: readonly Task[];
  config: LefthookConfig;
  scriptFolders: readonly string[];
  /** The hook's own keys. */
  settings: Settings;
}

export interface HookRun extends ReadHook {
  trigger: Trigger;
  /** What the rc file did to the caller's environment, and the result. */
  patch: EnvironmentPatch;
  env: Environment;
  sources: GitSources;
  checker: ConditionChecker;
  /** Whether `output` asks for any of these parts. */
  shows(...parts: string[]): boolean;
}
