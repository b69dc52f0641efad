import type { HkStep } from '../../../api-schema/config/hk.js';
import type { Warn } from '../document/check.js';
import type { Place } from '../document/place.js';
import { compileCommand, type Command } from './command.js';
import { compileCondition, type Condition } from './language/condition.js';
import { compileTemplate, type Template } from './language/template.js';
import type { Entry, Hook } from './project.js';
import { isEmptyPattern, selectionOf, type Selection } from './selection.js';

const COMMAND_KEYS = ['check', 'check_diff', 'check_list_files', 'fix'] as const;
export type CommandKey = (typeof COMMAND_KEYS)[number];

/** A step of the config, checked and compiled. */
export interface Task extends Entry {
  selection: Selection;
  commands: Partial<Record<CommandKey, Command>>;
  conditions: Condition[];
  env: [name: string, value: Template][];
  stdin?: Template;
  /** Undefined when it stages the files that it is given. */
  stage?: Template[];
  /** Every variable that it reads. */
  names: ReadonlySet<string>;
}

export function compileTask(entry: Entry, warn: Warn): Task {
  const { keys, place } = entry;
  refuseContradictions(keys, place);
  if (COMMAND_KEYS.every((key) => !keys[key])) {
    warn(place.say('this step has no `check` or `fix`, and never runs.'));
  }
  const commands = Object.fromEntries(
    COMMAND_KEYS.map((key) => [key, compileCommand(keys[key], keys, place.at(key))]),
  );
  const conditions = (['step_condition', 'condition'] as const).flatMap((key) =>
    keys[key] === undefined ? [] : compileCondition(keys[key], place.at(key)),
  );
  const env: Task['env'] = Object.entries(keys.env ?? {}).map(([name, value]) => [
    name,
    compileTemplate(value, place.at('env', name)),
  ]);
  const stdin =
    keys.stdin === undefined ? undefined : compileTemplate(keys.stdin, place.at('stdin'));
  const globs = [keys.stage ?? '<JOB_FILES>'].flat();
  const stage =
    globs.join() === '<JOB_FILES>'
      ? undefined
      : globs.map((glob) => compileTemplate(glob, place.at('stage')));
  const readers = [
    ...Object.values(commands),
    ...conditions,
    ...env.map(([, value]) => value),
    stdin,
    ...(stage ?? []),
  ];
  const names = new Set(readers.flatMap((reader) => reader?.names ?? []));
  return {
    ...entry,
    selection: selectionOf(keys, place, warn),
    commands,
    conditions,
    env,
    stdin,
    stage,
    names,
  };
}

/** The command that gives a step's verdict, if it has one for this system. */
export function mainCommand({ keys, commands }: Task, fixes: boolean): Command | undefined {
  const order = ['fix', 'check', 'check_diff', 'check_list_files'] as const;
  const key = order.slice(fixes ? 0 : 1).find((key) => keys[key] !== undefined);
  return key && commands[key];
}

function refuseContradictions(keys: HkStep, place: Place): void {
  const { match_any: selectors } = keys;
  const lists = keys.check_diff ?? keys.check_list_files;
  const faults: [found: unknown, key: keyof HkStep, problem: string, remedy: string][] = [
    [
      keys.stage !== undefined && keys.fix === undefined,
      'stage',
      'the step has no `fix` whose work it could stage.',
      'Remove `stage`, or add `fix`.',
    ],
    [
      keys.stdin !== undefined && keys.interactive,
      'stdin',
      'an interactive step reads the terminal.',
      'Remove `stdin` or `interactive`.',
    ],
    [
      keys.check_failed_files && !(keys.check && lists),
      'check_failed_files',
      'this needs `check`, and `check_diff` or `check_list_files`.',
      'Add them, or remove it.',
    ],
    [
      selectors && (keys.glob ?? keys.types),
      'match_any',
      'this cannot be used with `glob` or `types`.',
      'Move them into it.',
    ],
    [
      selectors?.length === 0 ||
        selectors?.some(({ glob, types }) => isEmptyPattern(glob) && !types?.length),
      'match_any',
      'this needs selectors, each with a `glob` or `types`.',
      'Fill it in, or remove it.',
    ],
  ];
  for (const [found, key, problem, remedy] of faults) {
    if (found) throw place.at(key).error(problem, remedy);
  }
}

export interface CompiledHook extends Omit<Hook, 'entries'> {
  name: string;
  tasks: readonly Task[];
}
