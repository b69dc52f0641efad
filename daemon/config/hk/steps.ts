import path from 'node:path';
import type { Pattern } from '../../files/filter.js';
import { makeStep, type Step } from '../model.js';
import { actionOf } from './action.js';
import { withErrorsAt } from './language/faults.js';
import type { Scope } from './language/values.js';
import { dependenciesOf, keyOf, wavesOf } from './order.js';
import type { PlannedTask } from './program.js';
import { FILE_VARIABLES, stepScope } from './scope.js';
import { compilePattern } from './selection.js';
import type { Settings } from './settings.js';
import { isShown, skipOf } from './skips.js';
import { mainCommand, type Task } from './task.js';

/** One run of one hook. */
export interface HookRun {
  hook: string;
  tasks: readonly Task[];
  settings: Settings;
  scope: Scope;
  fixes: boolean;
  /** What `fix` commands change is to be staged. */
  stages: boolean;
  /** Its files, where the event has none of its own. */
  source: Step['source'];
}

export function stepsOf(run: HookRun): Step[] {
  const { hook, settings } = run;
  const waves = wavesOf(run.tasks);
  const steps = waves.flatMap((wave, index) =>
    wave.map((task) => {
      const siblings = wave.filter((other) => other !== task);
      const earlier = [...(waves[index - 1] ?? []), ...dependenciesOf(task, siblings)];
      return { ...stepOf(run, task, siblings), after: earlier.map((other) => keyOf(hook, other)) };
    }),
  );
  const awaited = new Set(steps.flatMap(({ after }) => after));
  return steps.map((step) => ({ ...step, failFast: settings.failFast && awaited.has(step.key) }));
}

function stepOf(run: HookRun, task: Task, siblings: readonly Task[]): Step {
  const { hook, settings, fixes } = run;
  const { keys, selection, place } = task;
  const scope = stepScope(run.scope, task);
  const laterEnv = task.env.filter(([, value]) => value.names.some((name) => !(name in scope)));
  const env = task.env.filter((variable) => !laterEnv.includes(variable));
  const work: PlannedTask = { task, scope, settings, fixes, siblings, laterEnv };

  const main = mainCommand(task, fixes);
  const skip = skipOf(task, settings, main !== undefined);
  const isFixer = fixes && Boolean(task.commands.fix ?? task.commands.check_diff);
  const onChange = fixes && run.stages && task.commands.fix ? 'stage-given' : 'allow';
  const stageOnly = onChange === 'stage-given' ? stagePatterns(task, scope) : undefined;
  const usesFiles =
    selection.narrows ||
    keys.workspace_indicator ||
    FILE_VARIABLES.some((name) => task.names.has(name));
  const exclusion = { exclude: settings.exclude, prefix: selection.dir && `${selection.dir}/` };
  const showsSummary = ['stdout', 'combined'].includes(keys.output_summary ?? '');

  return makeStep({
    key: keyOf(hook, task),
    id: task.name,
    description: keys.description,
    groups: task.group === undefined ? [] : [task.group],
    events: [hook],
    project: task.project,
    dir: selection.dir,
    source: run.source && (usesFiles ? run.source : async () => []),
    filter: { ...selection.filter, rules: [...selection.filter.rules, exclusion] },
    alwaysRun: !selection.narrows,
    skip: skip?.reason,
    action: main
      ? actionOf(work, main)
      : { kind: 'function', run: async () => ({ exitCode: 0, output: '' }) },
    env: {
      ...settings.exported,
      ...Object.fromEntries(env.map(([name, value]) => [name, value.text(scope)])),
    },
    effect: !isFixer ? 'reads' : stageOnly || !usesFiles ? 'unknown' : 'writes',
    interactive: keys.interactive ?? false,
    waits: true,
    alone: settings.oneAtATime,
    onChange,
    stageOnly,
    showOutput: showsSummary || /^(1|true)$/i.test(settings.env.HK_SUMMARY_TEXT ?? ''),
    hide: [
      ...(keys.hide ? ['passed' as const] : []),
      ...(keys.hide || !isShown(skip, task, settings) ? ['skipped' as const] : []),
    ],
    settings: place.settings({ ...keys, _type: undefined, tests: undefined }),
  });
}

function stagePatterns({ stage, selection, place }: Task, scope: Scope): Pattern[] | undefined {
  const globs = stage?.map((glob) => path.posix.join(selection.dir, glob.text(scope)));
  return globs && withErrorsAt(place.at('stage'), () => compilePattern(globs));
}
