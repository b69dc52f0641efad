import type { RepoContext } from '../../git/repository.js';
import { recordUser } from '../../store/users.js';
import type { Inputs } from '../../system/inputs.js';
import type { Step, Trigger } from '../model.js';
import { isSkipped } from '../skip.js';
import { stageNamed } from './hook.js';
import { pathRule } from './patterns.js';
import { listingsOf, type Listing, type Project } from './project.js';
import { allInOrder, resolveHooks } from './resolve.js';
import { stepsOf, type RankedStep } from './steps.js';
import { variablesOf } from './variables.js';
import { depthOf, orphanRule } from './workspace.js';

interface Resolved {
  /** By project. */
  steps: RankedStep[][];
  /** The hooks whose repositories no run has needed so far. */
  unfetched: Listing[];
}

/** The steps of some projects, made when first asked for and then kept. */
export class Schedule {
  readonly #projects: readonly Project[];
  readonly #inputs: Inputs;
  #resolved: Resolved | undefined;

  /** `projects` are in the order they are reported, the deepest first. */
  constructor(projects: readonly Project[], inputs: Inputs) {
    this.#projects = projects;
    this.#inputs = inputs;
  }

  async stepsFor(context: RepoContext, trigger: Trigger): Promise<Step[]> {
    const isNeeded = (listing: Listing): boolean => willRun(listing, context, trigger);
    if (!this.#resolved || this.#resolved.unfetched.some(isNeeded)) {
      this.#resolved = await this.#resolve(context, isNeeded);
    }
    const { event } = trigger;
    const variables = variablesOf(trigger);
    const result: Step[] = [];
    // Projects of one depth run together, after the last steps of all that are deeper.
    let level = { depth: -1, before: [] as string[], last: [] as string[] };
    for (const all of this.#resolved.steps) {
      const ranked = all.filter(({ step }) => event === '*' || step.events.includes(event));
      if (!ranked[0]) continue;
      const depth = depthOf(ranked[0].step.project);
      if (depth !== level.depth) level = { depth, before: level.last, last: [] };

      let after = level.before;
      for (const priority of new Set(ranked.map((item) => item.priority))) {
        const group = ranked.filter((item) => item.priority === priority).map(({ step }) => step);
        for (const step of group) {
          // prek's `stage_fixed` holds only while a commit is being made.
          const onChange = trigger.fired ? step.onChange : 'fail';
          result.push({ ...step, after, onChange, env: { ...variables, ...step.env } });
        }
        after = group.map(({ key }) => key);
      }
      level.last.push(...after);
    }
    return result;
  }

  async #resolve(context: RepoContext, isNeeded: (listing: Listing) => boolean): Promise<Resolved> {
    const unfetched: Listing[] = [];
    const resolving = this.#projects.map(async (project) => {
      recordUser(context, { file: project.file, root: context.repo.root, dir: project.dir });
      const hooks = await resolveHooks(context, project, this.#inputs, isNeeded);
      unfetched.push(...listingsOf(project).filter((_, index) => hooks[index]?.isUnfetched));
      const own = pathRule(project.config, (key) => project.place.at(key));
      const steps = stepsOf(project, hooks, [...orphanRule(project, this.#projects), ...own]);
      return steps.sort((a, b) => a.priority - b.priority);
    });
    return { steps: await allInOrder(resolving), unfetched };
  }
}

/** Whether a hook may run, as far as the config can say without the hook's repository. */
function willRun(
  { use, project }: Listing,
  { env }: RepoContext,
  { event, wants }: Trigger,
): boolean {
  const hook = { id: use.id, aliases: use.alias ? [use.alias] : [], project: project.dir };
  const isOfEvent =
    event === '*' || !use.stages?.length || use.stages.map(stageNamed).includes(event);
  return isOfEvent && !isSkipped(hook, env) && wants?.(hook) !== false;
}
