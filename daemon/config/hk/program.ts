import { simpleCommand } from '../../runners/tools/index.js';
import { HookdError } from '../../system/errors.js';
import type { BuiltinAction, ProgramAction } from '../model.js';
import type { Command } from './command.js';
import type { Scope } from './language/values.js';
import { FILE_VARIABLES, withFiles } from './scope.js';
import type { Settings } from './settings.js';
import type { Task } from './task.js';
import { builtinOf, withStandIn } from './util/commands.js';

/** A step as one run has it. */
export interface PlannedTask {
  task: Task;
  scope: Scope;
  settings: Settings;
  /** It is to run `fix`, if it has one. */
  fixes: boolean;
  /** The other steps that may run at the same time. */
  siblings: readonly Task[];
  /** Those of its variables that cannot be filled in until its files are known. */
  laterEnv: Task['env'];
  /** The file that marks the workspace at hand. Until that is known, the root's stands in. */
  indicator?: string;
}

/** Stands for the files, whose place in a command is looked for before they are known. */
const SOME_FILES = '\x01';

export function scopeWith(
  { scope, task, indicator }: PlannedTask,
  files: readonly string[],
): Scope {
  return withFiles(scope, files, task.selection.dir, indicator ?? task.keys.workspace_indicator);
}

export function programFor(planned: PlannedTask, command: Command): ProgramAction {
  const template = (files: readonly string[]): string[] =>
    withStandIn(command.argv(scopeWith(planned, files)));
  return {
    kind: 'program',
    entry: unlessUnfilled(() => template([])) ?? [],
    args: [],
    passFiles: command.names.some((name) => FILE_VARIABLES.includes(name)),
    serial: !planned.task.keys.batch || planned.settings.oneAtATime,
    template,
  };
}

/** The built-in that does what a command does, if it is `hk util` and nothing more. */
export function builtinFor(planned: PlannedTask, command: Command): BuiltinAction | undefined {
  const words = simpleCommand(
    unlessUnfilled(() => command.argv(scopeWith(planned, [SOME_FILES]))) ?? [],
  );
  if (words[0] !== 'hk' || words[1] !== 'util') return undefined;
  const found = builtinOf(words.slice(2));
  const isOnStepFiles = found?.files.join() === (found?.takesFiles ? SOME_FILES : '');
  return isOnStepFiles ? found?.action : undefined;
}

/** A variable that has no value is an error only once the command is due to run. */
function unlessUnfilled(fill: () => string[]): string[] | undefined {
  try {
    return fill();
  } catch (error) {
    if (error instanceof HookdError) return undefined;
    throw error;
  }
}
