import fs from 'node:fs';
import path from 'node:path';
import type { LefthookConfig, Remote } from '../../../api-schema/config/lefthook.js';
import { compileGlob } from '../../files/glob.js';
import { withoutPassword } from '../../git/clone.js';
import type { Inputs } from '../../system/inputs.js';
import type { Place } from '../document/place.js';
import { nameFrom } from '../file-name.js';
import type { ReadRequest } from '../format.js';
import { listOf, readLayer } from './document.js';
import { merge, mergeOntoMain } from './merge.js';
import { EXTENSIONS, isLocalFile, LOCAL_FILES, MAIN_FILES } from './names.js';
import { placeOf } from './places.js';
import { cloneRemote } from './remotes.js';

export interface Merged {
  config: LefthookConfig;
  /** The remotes in use, and the folder of each one's clone. */
  clones: ReadonlyMap<Remote, string>;
}

/** Where the paths in `extends` start from, and what to call the files they lead to. */
interface Base {
  folder: string;
  nameOf(file: string): string;
}

/** Weakest first: the main file, what it extends, the remotes, the local file, what that extends. */
export async function readMerged(request: ReadRequest): Promise<Merged> {
  const { root } = request.context.repo;
  const base = { folder: root, nameOf: (file: string) => nameFrom(root, file) };
  const read = async (file: string | undefined): Promise<LefthookConfig> =>
    file ? readLayer(file, file === request.file ? request.name : base.nameOf(file), request) : {};
  const first = (names: readonly string[]): string | undefined =>
    names.map((name) => path.join(root, name)).find((file) => request.inputs.watch(file));
  const isLocal = isLocalFile(request.file);
  const main = await read(isLocal ? first(MAIN_FILES) : request.file);
  const local = await read(isLocal ? request.file : first(LOCAL_FILES));

  const shared = await extensionsOf(main, base, request);
  const extendsMore = String(local.extends) !== String(main.extends);
  const personal = [local, ...(extendsMore ? await extensionsOf(local, base, request) : [])];

  const clones = new Map<Remote, string>();
  const fetched: LefthookConfig[] = [];
  for (const remote of request.offline ? [] : remotesOf([main, ...shared, ...personal])) {
    const clone = await cloneRemote(request, remote);
    clones.set(remote, clone);
    fetched.push(...(await configsOf(remote, clone, request)));
  }
  const rest = [...shared, ...fetched, ...personal].reduce(merge, {});
  return { config: mergeOntoMain(main, rest), clones };
}

/** As with any list, the last file to set it wins. */
function remotesOf(layers: readonly LefthookConfig[]): Remote[] {
  return layers.findLast(({ remotes }) => remotes)?.remotes?.filter(({ git_url }) => git_url) ?? [];
}

async function configsOf(
  remote: Remote,
  clone: string,
  request: ReadRequest,
): Promise<LefthookConfig[]> {
  const title = withoutPassword(`${remote.git_url}@${remote.ref ?? 'HEAD'}`);
  const nameOf = (file: string): string => `${title}/${nameFrom(clone, file)}`;
  const named = listOf(remote.configs);
  const layers: LefthookConfig[] = [];
  for (const file of (named.length > 0 ? named : ['lefthook.yml']).map((n) =>
    path.join(clone, n),
  )) {
    // A remote may be there for its scripts alone.
    if (named.length === 0 && !request.inputs.watch(file)) continue;
    const layer = await readNamed(file, nameOf(file), placeOf(remote, 'configs'), request);
    const base = { folder: path.dirname(file), nameOf };
    layers.push(layer, ...(await extensionsOf(layer, base, request)));
  }
  return layers;
}

/** Each file that `config` extends, overridden in turn by those that it extends itself. */
async function extensionsOf(
  config: LefthookConfig,
  base: Base,
  request: ReadRequest,
  seen = new Set<string>(),
): Promise<LefthookConfig[]> {
  if (typeof config.extends === 'string') {
    request.warn(placeOf(config, 'extends').say('ignored, as in lefthook. Make it a list.'));
    return [];
  }
  const layers: LefthookConfig[] = [];
  for (const [index, pattern] of (config.extends ?? []).entries()) {
    const at = placeOf(config, 'extends').at(index);
    for (const file of expand(base.folder, pattern, request.inputs)) {
      const name = base.nameOf(file);
      if (seen.has(file)) throw at.error(`${name} is extended a second time.`, 'Remove the line.');
      seen.add(file);
      const layer = await readNamed(file, name, at, request);
      layers.push((await extensionsOf(layer, base, request, seen)).reduce(merge, layer));
    }
  }
  return layers;
}

function readNamed(
  file: string,
  name: string,
  at: Place,
  request: ReadRequest,
): Promise<LefthookConfig> {
  if (!request.inputs.watch(file)) {
    throw at.error(`${name} does not exist.`, 'Correct the path, or install the file.');
  }
  if (!EXTENSIONS.includes(path.extname(file))) {
    throw at.error(
      `the syntax of ${name} is unknown.`,
      `End its name with ${EXTENSIONS.join(', ')}.`,
    );
  }
  return readLayer(file, name, request);
}

/** The files that a glob matches, a segment at a time. A plain path stands for itself. */
function expand(folder: string, pattern: string, inputs: Inputs): string[] {
  const isGlob = (text: string): boolean => /[*?[]/.test(text);
  if (!isGlob(pattern)) return [path.resolve(folder, pattern)];
  let found = [path.isAbsolute(pattern) ? '/' : folder];
  for (const segment of pattern.split('/')) {
    const regex = isGlob(segment) && compileGlob(segment, 'doublestar').regex;
    found = found.flatMap((parent) => {
      if (!regex) return path.join(parent, segment);
      const names = inputs.watch(parent)?.isDirectory() ? fs.readdirSync(parent).sort() : [];
      return names.filter((name) => regex.test(name)).map((name) => path.join(parent, name));
    });
  }
  return found.filter((file) => inputs.watch(file));
}
