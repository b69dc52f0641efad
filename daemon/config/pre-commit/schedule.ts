import type { RepoContext } from '../../git/repository.js';
import { recordUser } from '../../store/users.js';
import type { Inputs } from '../../system/inputs.js';
import type { Step, Trigger } from '../model.js';
import { pathRule } from './patterns.js';
import type { Project } from './project.js';
import { allInOrder, resolveHooks } from './resolve.js';
import { stepsOf, type RankedStep } from './steps.js';
import { variablesOf } from './variables.js';
import { depthOf, orphanRule } from './workspace.js';

/** The steps of some projects, made when first asked for and then kept. */
export class Schedule {
  readonly #projects: readonly Project[];
  readonly #inputs: Inputs;
  #steps: RankedStep[][] | undefined;

  /** `projects` are in the order they are reported, the deepest first. */
  constructor(projects: readonly Project[], inputs: Inputs) {
    this.#projects = projects;
    this.#inputs = inputs;
  }

  async stepsFor(context: RepoContext, trigger: Trigger): Promise<Step[]> {
    this.#steps ??= await this.#resolve(context);
    const { event } = trigger;
    const variables = variablesOf(trigger);
    const result: Step[] = [];
    // Projects of one depth run together, after the last steps of all that are deeper.
    let level = { depth: -1, before: [] as string[], last: [] as string[] };
    for (const all of this.#steps) {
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

  #resolve(context: RepoContext): Promise<RankedStep[][]> {
    const resolving = this.#projects.map(async (project) => {
      recordUser(context, { file: project.file, root: context.repo.root, dir: project.dir });
      const hooks = await resolveHooks(context, project, this.#inputs);
      const own = pathRule(project.config, (key) => project.place.at(key));
      const steps = stepsOf(project, hooks, [...orphanRule(project, this.#projects), ...own]);
      return steps.sort((a, b) => a.priority - b.priority);
    });
    return allInOrder(resolving);
  }
}
