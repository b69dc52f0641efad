import type { Hook, Job, LefthookConfig } from '../../../api-schema/config/lefthook.js';
import type { FileFilter } from '../../files/filter.js';
import type { Warn } from '../document/check.js';
import type { Settings } from '../model.js';
import { conditionOf, type Condition } from './conditions.js';
import { isOn, listOf } from './document.js';
import { selectionOf } from './filter.js';
import { derived, placeOf, settingsOf } from './places.js';

/** A job that is no group, with all that it inherits. */
export interface Task {
  job: Job;
  key: string;
  id: string;
  /** The names of the groups around it, the outermost first. */
  groups: readonly string[];
  tags: readonly string[];
  conditions: readonly Condition[];
  dir: string;
  filter: FileFilter;
  /** The `files` command. */
  lister?: string;
  env: Readonly<Record<string, unknown>>;
  after: readonly string[];
  needs: readonly string[];
  /** Why it cannot be run. It fails its own hook and no other. */
  fault?: string;
  settings: Settings;
}

/** What a list of jobs inherits. */
interface Surroundings extends Pick<Task, 'key' | 'groups' | 'conditions' | 'after' | 'needs'> {
  hook: Hook;
  parents: readonly Job[];
  config: LefthookConfig;
  warn: Warn;
}

/** A hook's `jobs`, then its `commands`, then its `scripts`. */
export function tasksOf(event: string, hook: Hook, config: LefthookConfig, warn: Warn): Task[] {
  const jobs = [
    ...(hook.jobs ?? []),
    ...inOrder(hook.commands).map(([name, job]) => derived({ ...job, name }, job)),
    ...inOrder(hook.scripts).map(([name, job]) => derived({ ...job, name, script: name }, job)),
  ];
  const around = { key: event, groups: [], conditions: [], after: [], needs: [], parents: [] };
  return tasksOfList(jobs, hook, { ...around, hook, config, warn });
}

/** By priority, then by a leading number, then by name. Those with none of either go last. */
function inOrder<Named extends { priority?: number | string }>(
  named: Record<string, Named> = {},
): [string, Named][] {
  const rank = ({ priority }: Named): number => Number(priority) || Infinity;
  const number = (name: string): number => Number(/^\d+/.exec(name)?.[0] ?? Infinity);
  return Object.entries(named).sort(
    ([a, first], [b, second]) =>
      rank(first) - rank(second) ||
      number(a) - number(b) ||
      Buffer.compare(Buffer.from(a), Buffer.from(b)),
  );
}

function tasksOfList(
  jobs: readonly Job[],
  order: Pick<Hook, 'parallel' | 'piped'>,
  around: Surroundings,
): Task[] {
  const tasks: Task[] = [];
  let { after, needs } = around;
  for (const [index, job] of jobs.entries()) {
    const own = tasksOfJob(job, index, {
      ...around,
      key: `${around.key}#${index + 1}`,
      after,
      needs,
    });
    tasks.push(...own);
    if (isOn(order.parallel)) continue;
    after = own.map(({ key }) => key);
    if (isOn(order.piped)) needs = [...needs, ...after];
  }
  return tasks;
}

function tasksOfJob(job: Job, index: number, around: Surroundings): Task[] {
  const { hook, config, warn } = around;
  const lineage = [...around.parents, job];
  const conditions = [...around.conditions, conditionOf(job, warn)];
  const group = job.run || job.script ? undefined : job.group;
  const id = job.name || job.run || job.script || (group ? `group (${index})` : `[${index}]`);
  if (group?.root) {
    warn(placeOf(group, 'root').say('ignored, as in lefthook. Put it beside `group`.'));
  }
  if (group?.jobs?.length) {
    const groups = [...around.groups, id];
    return tasksOfList(group.jobs, group, { ...around, parents: lineage, conditions, groups });
  }

  const isMalformed = !group && Boolean(job.run) === Boolean(job.script);
  const problem = isMalformed
    ? 'a job needs exactly one of `run`, `script` and `group`.'
    : problemOf(job);
  const fault = problem && placeOf(job).say(problem);
  if (fault) warn(fault);
  const owners = [hook, ...lineage];
  const isOwn = (key: string): boolean => key !== 'group';
  return [
    {
      job,
      id,
      key: around.key,
      groups: around.groups,
      after: around.after,
      needs: around.needs,
      tags: lineage.flatMap(({ tags }) => listOf(tags)),
      conditions: isMalformed ? around.conditions : conditions,
      ...selectionOf(owners, config, warn),
      lister: owners.findLast(({ files }) => files)?.files,
      env: Object.fromEntries(lineage.flatMap(({ env = {} }) => Object.entries(env))),
      fault,
      settings: Object.fromEntries(
        lineage.flatMap((owner) => Object.entries(settingsOf(owner, isOwn))),
      ),
    },
  ];
}

function problemOf({ run, script }: Job): string | undefined {
  if (!run && !script) return 'a group needs `jobs`.';
  if (run?.includes('{staged_files}') && run.includes('{push_files}')) {
    return '`{staged_files}` and `{push_files}` cannot be used together.';
  }
  return undefined;
}
