import path from 'node:path';
import ignore from 'ignore';
import { literalSource } from '../../files/characters.js';
import type { PathRule } from '../../files/filter.js';
import { HookdError } from '../../system/errors.js';
import { ConfigError } from '../document/place.js';
import { readText } from '../document/read.js';
import type { ReadRequest } from '../format.js';
import { PROJECT_FILES } from './names.js';
import { readProject, type Project } from './project.js';

/** Hidden folders, and those of a cookiecutter template, hold no projects. */
const NO_PROJECTS = /(^|\/)(\.|[^/]*\{\{[^/]*cookiecutter[^/]*\}\})/;

type Search = Pick<ReadRequest, 'context' | 'nested' | 'inputs'>;

/** Every project, the deepest first. With no config at the root, the request names a nested one. */
export async function readWorkspace(request: ReadRequest): Promise<Project[]> {
  const { file, name, nested } = request;
  const root = nested.includes(name) ? [] : [await readProject(file, name, '', request)];
  return [...(await readNestedProjects(request)), ...root];
}

async function readNestedProjects(request: ReadRequest): Promise<Project[]> {
  const { root } = request.context.repo;
  const projects: Project[] = [];
  for (const name of nestedConfigs(request)) {
    const dir = path.posix.dirname(name);
    try {
      projects.push(await readProject(path.join(root, name), name, dir, request));
    } catch (error) {
      if (!(error instanceof HookdError)) throw error;
      const remedy = `${error.remedy ?? ''} If it is no project, list ${dir}/ in .prekignore.`;
      throw new ConfigError(error.message, { remedy: remedy.trim(), cause: error });
    }
  }
  return projects;
}

/** The configs of the projects in subfolders, the deepest first. */
export function nestedConfigs(search: Search): string[] {
  const { context, nested, inputs } = search;
  return [...new Set(nested.map((name) => path.posix.dirname(name)))]
    .filter((dir) => !NO_PROJECTS.test(dir))
    .sort((a, b) => depthOf(b) - depthOf(a) || (a < b ? -1 : 1))
    .flatMap((dir) => {
      // One that git tracks can be absent, in a sparse checkout.
      const name = PROJECT_FILES.map((file) => `${dir}/${file}`).find(
        (file) => nested.includes(file) && inputs.watch(path.join(context.repo.root, file)),
      );
      return name === undefined || isIgnored(search, name) ? [] : name;
    });
}

export function depthOf(dir: string): number {
  return dir === '' ? 0 : dir.split('/').length;
}

/** The rule that keeps a project's hooks off the files of the `orphan` projects below it. */
export function orphanRule({ dir }: Project, projects: readonly Project[]): PathRule[] {
  const prefix = dir === '' ? '' : `${dir}/`;
  const exclude = projects
    .filter((other) => other.config.orphan && other.dir !== dir && other.dir.startsWith(prefix))
    .map((other) => `${other.dir.slice(prefix.length)}/`)
    .map((text) => ({ text, regex: new RegExp(`^${literalSource(text)}`) }));
  return exclude.length > 0 ? [{ exclude }] : [];
}

/** As with .gitignore, the file nearest to a path has the last word. */
function isIgnored({ context, inputs }: Search, config: string): boolean {
  const parts = config.split('/');
  let ignored = false;
  for (const depth of parts.keys()) {
    const name = [...parts.slice(0, depth), '.prekignore'].join('/');
    const file = path.join(context.repo.root, name);
    if (!inputs.watch(file)) continue;
    const rules = ignore({ ignorecase: false }).add(readText(file, name));
    const verdict = rules.test(parts.slice(depth).join('/'));
    ignored = verdict.ignored || (ignored && !verdict.unignored);
  }
  return ignored;
}
