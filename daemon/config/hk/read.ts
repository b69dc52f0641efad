import { GIT_EVENTS } from '../../git/events.js';
import { didYouMean } from '../../system/suggest.js';
import { mistypedEvent } from '../event-names.js';
import type { ReadRequest, Reading } from '../format.js';
import { withErrorsAt } from './language/faults.js';
import { dependenciesOf } from './order.js';
import { planOf } from './plan.js';
import { projectAt, readSource } from './project.js';
import { compileExclusion } from './selection.js';
import { addSubprojects } from './subprojects.js';
import { compileTask, type CompiledHook } from './task.js';
import { addUserRc } from './user-rc.js';

/** Reads hk.pkl, and hk.json, hk.yaml and hk.toml, which spell out what it evaluates to. */
export async function read(request: ReadRequest): Promise<Reading> {
  const { file, offline, warn } = request;
  const source = await readSource(file, request);
  if (file.endsWith('.json') && source.file.text.trim() === '') {
    throw source.error('the file is empty.', 'Restore it, or write `{}` for no hooks.');
  }
  const main = projectAt(source, request);
  await addSubprojects(main, request);
  const layers = [main, ...(offline ? [] : await addUserRc(main, request))];
  for (const input of request.inputs.paths) request.use?.(input);

  const hooks = [...main.hooks].map(([name, { entries, ...hook }]) => ({
    ...hook,
    name,
    tasks: entries.map((entry) => compileTask(entry, warn)),
  }));
  warnOfStrayDependencies(hooks, request);
  for (const { name, place } of offline ? hooks : []) {
    const warning = mistypedEvent(name);
    if (warning) warn(place.say(warning));
  }
  const configured = {
    layers: layers.map(({ settings }) => settings),
    exclude: layers.flatMap(({ place, settings }) =>
      withErrorsAt(place.at('exclude'), () => compileExclusion(settings.exclude ?? [])),
    ),
  };
  const tasks = hooks.flatMap((hook) => hook.tasks);
  return {
    events: hooks.map(({ name }) => name).filter((name) => GIT_EVENTS.includes(name)),
    ids: [...new Set(tasks.map(({ name }) => name))],
    settings: Object.assign(
      {},
      ...layers.map(({ place, settings }) => place.settings(settings)).reverse(),
    ),
    plan: (caller, trigger) => planOf(hooks, configured, caller, trigger),
    tests: async (caller) => (await import('./step-tests.js')).testsOf(tasks, configured, caller),
  };
}

/** A name that only this hook lacks is no mistake: hooks share their steps. */
function warnOfStrayDependencies(hooks: readonly CompiledHook[], { warn }: ReadRequest): void {
  const tasks = hooks.flatMap((hook) => hook.tasks);
  const names = tasks.flatMap(({ name, group }) => [name, group ?? name]);
  for (const task of tasks) {
    for (const name of [task.keys.depends ?? []].flat()) {
      const isKnown =
        names.includes(name) ||
        dependenciesOf({ ...task, keys: { depends: name } }, tasks).length > 0;
      if (!isKnown) {
        warn(
          task.place.at('depends').say(`no step is named \`${name}\`.${didYouMean(name, names)}`),
        );
      }
    }
  }
}
