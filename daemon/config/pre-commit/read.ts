import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import type { ReadRequest, Reading } from '../format.js';
import type { Plan, Trigger } from '../model.js';
import { idsOf, type Project } from './project.js';
import { Schedule } from './schedule.js';
import { readUserSettings } from './user-settings.js';
import { readWorkspace } from './workspace.js';

/** Reads .pre-commit-config.yaml and prek.toml, which differ only in syntax. */
export async function read(request: ReadRequest): Promise<Reading> {
  const projects = await readWorkspace(request);
  const root = projects.at(-1) as Project;
  const outermost = root.dir === '' ? [root] : projects;
  const user = request.offline ? {} : await readUserSettings(request);
  const schedule = new Schedule(projects, request.inputs);
  const policy = {
    hideUnstaged: true,
    mustBeStaged: projects.map(({ place }) => place.file.name).filter((n) => !path.isAbsolute(n)),
    projects: projects.flatMap(({ dir }) => dir || []),
    fallbackStage: root.file.endsWith('.toml') ? 'manual' : undefined,
    quiet: false,
    hide: root.config.hide_status ?? user.hide_status,
  };
  return {
    events: [
      ...new Set(
        outermost.flatMap(({ config }) => config.default_install_hook_types ?? 'pre-commit'),
      ),
    ],
    ids: projects.flatMap(idsOf),
    settings: root.place.settings({ ...root.config, repos: undefined, ci: undefined }),
    async plan(context: RepoContext, trigger: Trigger): Promise<Plan> {
      return { steps: await schedule.stepsFor(context, trigger), policy };
    },
  };
}
