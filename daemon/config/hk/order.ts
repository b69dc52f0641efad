import { fullName } from './project.js';
import type { Task } from './task.js';

/** A hook's steps in waves, each of which starts when the one before has ended. */
export function wavesOf(tasks: readonly Task[]): Task[][] {
  const waves: Task[][] = [];
  const isAlone = ({ keys, group }: Task): boolean =>
    group === undefined && Boolean(keys.exclusive || keys.interactive);
  const groupOf = ({ project, group }: Task): string | undefined =>
    group && fullName({ project, name: group });
  for (const task of tasks) {
    const wave = waves.at(-1);
    const last = wave?.at(-1);
    if (last && !isAlone(last) && !isAlone(task) && groupOf(last) === groupOf(task)) {
      wave?.push(task);
    } else waves.push([task]);
  }
  return waves;
}

/** Those of `tasks` that a step names under `depends`. In a subproject, its own steps come first. */
export function dependenciesOf({ keys, project }: Task, tasks: readonly Task[]): Task[] {
  const named = (name: string): Task | undefined => tasks.find((task) => fullName(task) === name);
  return [keys.depends ?? []]
    .flat()
    .flatMap((name) => named(fullName({ project, name })) ?? named(name) ?? []);
}

export function keyOf(hook: string, task: Task): string {
  return [hook, task.project, task.group ?? '', task.name].join('/');
}
