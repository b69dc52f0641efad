import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import type { ReadRequest, Reading } from '../format.js';
import type { Plan, Trigger } from '../model.js';
import { idsOf, readProject } from './project.js';
import { Schedule } from './schedule.js';
import { readUserSettings } from './user-settings.js';
import { readNestedProjects } from './workspace.js';

/** Reads .pre-commit-config.yaml and prek.toml, which differ only in syntax. */
export async function read(request: ReadRequest): Promise<Reading> {
  const root = await readProject(request.file, request.name, '', request);
  const projects = [...(await readNestedProjects(request)), root];
  const user = request.offline ? {} : await readUserSettings(request);
  const schedule = new Schedule(projects, request.inputs);
  const policy = {
    hideUnstaged: true,
    mustBeStaged: projects.map(({ place }) => place.file.name).filter((n) => !path.isAbsolute(n)),
    quiet: false,
    hide: root.config.hide_status ?? user.hide_status,
  };
  return {
    events: root.config.default_install_hook_types ?? ['pre-commit'],
    ids: projects.flatMap(idsOf),
    settings: root.place.settings({ ...root.config, repos: undefined, ci: undefined }),
    async plan(context: RepoContext, trigger: Trigger): Promise<Plan> {
      return { steps: await schedule.stepsFor(context, trigger), policy };
    },
  };
}
