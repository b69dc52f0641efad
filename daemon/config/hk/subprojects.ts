import path from 'node:path';
import { compileGlob } from '../../files/glob.js';
import { statOrNothing } from '../../system/inputs.js';
import type { Place } from '../document/place.js';
import { nameFrom } from '../file-name.js';
import type { ReadRequest } from '../format.js';
import { HK_FILES } from './files.js';
import { foldersBelow } from './folders.js';
import { withErrorsAt } from './language/faults.js';
import { projectAt, readSource, type Entry, type Project } from './project.js';

/** Add the steps of each folder under `subprojects` to the hooks of `main`. */
export async function addSubprojects(main: Project, request: ReadRequest): Promise<void> {
  const { root } = request.context.repo;
  const folders = (main.settings.subprojects ?? []).flatMap((pattern, index) =>
    foldersMatching(pattern, main.place.at('subprojects', index), request),
  );
  for (const folder of new Set(folders)) {
    const file = configIn(path.join(root, folder));
    for (const name of HK_FILES) request.inputs.watch(path.join(root, folder, name));
    if (!file) continue;
    const { place, settings, hooks } = projectAt(await readSource(file, request), request);
    if (settings.subprojects?.length) {
      request.warn(place.at('subprojects').say('only the top config may have these, as in hk.'));
    }
    const scoped = ({ keys, ...entry }: Entry): Entry => {
      const dir = path.posix.join(folder, keys.dir ?? '');
      return {
        ...entry,
        project: folder,
        keys: { ...keys, dir, env: { ...settings.env, ...keys.env } },
      };
    };
    for (const [name, hook] of hooks) {
      const into = main.hooks.get(name) ?? { ...hook, entries: [] };
      main.hooks.set(name, { ...into, entries: [...into.entries, ...hook.entries.map(scoped)] });
    }
  }
}

function foldersMatching(written: string, place: Place, request: ReadRequest): string[] {
  const { root } = request.context.repo;
  const pattern = path.posix.join(written, '.');
  if (path.isAbsolute(pattern) || /^\.\.?(\/|$)/.test(pattern)) {
    throw place.error('this is not a folder inside the repository.', 'Name one from the root.');
  }
  const segments = pattern.split('/');
  const fixed = segments.findIndex((segment) => /[*?[{]/.test(segment));
  if (fixed < 0) {
    if (!configIn(path.join(root, pattern))) {
      request.warn(place.say(`${pattern} has no hk config.`));
    }
    return [pattern];
  }
  const { regex } = withErrorsAt(place, () =>
    compileGlob(pattern, 'globset-literal-separator', { emptyAlternates: true }),
  );
  const depth = pattern.includes('**') ? Infinity : segments.length - fixed;
  const found = foldersBelow(path.join(root, ...segments.slice(0, fixed)), depth);
  for (const folder of found) request.inputs.watch(folder);
  return found
    .map((folder) => nameFrom(root, folder))
    .filter((folder) => folder !== '' && regex.test(folder))
    .sort();
}

function configIn(folder: string): string | undefined {
  return HK_FILES.map((name) => path.join(folder, name)).find(statOrNothing);
}
