import path from 'node:path';
import { Overlay, type SharedFile } from '../../../api-schema/config/overlay.js';
import { withoutPassword } from '../../git/clone.js';
import { cloneAt } from '../../store/clones.js';
import { homeFolder } from '../../store/folders.js';
import { check } from '../document/check.js';
import type { Place } from '../document/place.js';
import { readDocument } from '../document/read.js';
import { nameFrom } from '../file-name.js';
import type { ReadRequest } from '../format.js';
import { checkProject, refuseMistypedRepos, type Project } from '../pre-commit/project.js';

export type OverlayRequest = Omit<ReadRequest, 'file' | 'name'>;

export interface Layer {
  overlay: Overlay;
  place: Place;
  /** The hooks that it adds. */
  project: Project;
  /** Written for this repository, rather than for many: it should name only hooks that exist. */
  specific: boolean;
}

interface Target {
  file: string;
  name: string;
}

/** The overlays and all that they extend, weakest first. A file reached twice counts once. */
export async function readOverlays(
  files: readonly string[],
  request: OverlayRequest,
): Promise<Layer[]> {
  const { root } = request.context.repo;
  const layers = new Map<string, Layer>();

  const visit = async ({ file, name }: Target, trail: readonly string[]): Promise<void> => {
    if (layers.has(file)) return;
    const place = await readDocument(file, name, { inputs: request.inputs });
    refuseMistypedRepos(place);
    const overlay = check(place, Overlay, request.warn);
    for (const [index, shared] of [overlay.extends ?? []].flat().entries()) {
      const at = Array.isArray(overlay.extends) ? place.at('extends', index) : place.at('extends');
      const target = await locate(shared, file, request);
      if (!target) continue;
      if ([...trail, file].includes(target.file)) {
        throw at.error(`${target.name} extends itself through this line.`, 'Remove the line.');
      }
      if (!request.inputs.watch(target.file)) {
        throw at.error(`${target.name} does not exist.`, 'Correct the path, or install the file.');
      }
      await visit(target, [...trail, file]);
    }
    // The shims of other events were installed for the team's hooks, not for these.
    const config = { default_stages: ['pre-commit' as const], repos: [], ...overlay };
    const project = { file, dir: '', config, place };
    checkProject(project, request.warn);
    const specific = trail.length === 0 && path.dirname(file) === root;
    layers.set(file, { overlay, place, project, specific });
  };

  for (const file of files) await visit({ file, name: nameFrom(root, file) }, []);
  return [...layers.values()];
}

async function locate(
  shared: SharedFile,
  from: string,
  { context, offline }: OverlayRequest,
): Promise<Target | undefined> {
  if (typeof shared === 'string') {
    const spelled = shared.replace(/^~(?=\/)/, () => homeFolder(context.env));
    const file = path.resolve(path.dirname(from), spelled);
    return { file, name: nameFrom(context.repo.root, file) };
  }
  if (offline) return undefined;
  const { repo, rev, file = 'hookd.yaml' } = shared;
  const clone = await cloneAt(context, { url: repo, rev });
  return { file: path.join(clone, file), name: `${withoutPassword(repo)}@${rev}/${file}` };
}
