import type { RepoContext } from '../../git/repository.js';
import { trackedBelowRoot } from '../../git/tracked-names.js';
import { HookdError } from '../../system/errors.js';
import { Inputs } from '../../system/inputs.js';
import { nameFrom } from '../file-name.js';
import { findConfig } from '../find.js';
import { readOverlays } from '../overlay/read.js';
import { PROJECT_FILES } from '../pre-commit/names.js';
import type { Project } from '../pre-commit/project.js';
import { readWorkspace } from '../pre-commit/workspace.js';

/** The repository's own files that list hooks under `repos:`. */
export async function findProjects(context: RepoContext, given?: string): Promise<Project[]> {
  const { owner, overlays, chosen } = await findConfig(context, given);
  const nested = chosen ? [] : await trackedBelowRoot(context, PROJECT_FILES);
  const request = { context, nested, inputs: new Inputs(), warn: () => {}, offline: true };
  const projects: Project[] = [];
  if (owner && PROJECT_FILES.some((name) => owner.format.files.includes(name))) {
    const name = nameFrom(context.repo.root, owner.file);
    const workspace = await readWorkspace({ ...request, file: owner.file, name });
    projects.push(...workspace.splice(-1), ...workspace);
  }
  for (const { specific, project, overlay } of await readOverlays(overlays, request)) {
    const wanted = given ? project.file === given : specific;
    if (wanted && overlay.repos) projects.push(project);
  }
  if (projects.length > 0) return projects;
  throw new HookdError(`No config in ${context.repo.root} lists hook repositories.`, {
    remedy: 'Name one with --config, or create one with `hookd init`.',
  });
}
