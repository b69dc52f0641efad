import path from 'node:path';
import type { HookUse } from '../../../api-schema/config/pre-commit.js';
import { passesTypes, type PathRule } from '../../files/filter.js';
import { matchPaths } from '../../files/match.js';
import { tagsOf } from '../../files/tags.js';
import { trackedFiles } from '../../git/files.js';
import { inFolder, type RepoContext } from '../../git/repository.js';
import { HookdError } from '../../system/errors.js';
import { LIMITS } from '../../system/limits.js';
import type { MergedHook } from './merged-hook.js';
import { pathRule } from './patterns.js';
import { listingsOf, type Project } from './project.js';

/** check-hooks-apply: a line for each hook that matches no tracked file. */
export async function idleHooks(
  context: RepoContext,
  project: Project,
  hooks: readonly MergedHook[],
): Promise<string[]> {
  const files = matching(await projectFiles(context, project), topRule(project));
  return hooks
    .filter(({ hook }) => !hook.always_run && hook.language !== 'fail')
    .filter(({ hook, placeOf }) => {
      const named = matching(files, pathRule(hook, placeOf));
      return !named.some(hasTypes(context, project, { types: ['file'], ...hook }));
    })
    .map(({ hook }) => `${hook.id} does not apply to this repository`);
}

/** check-useless-excludes: a line for each `exclude` in the config that leaves out nothing. */
export async function uselessExcludes(context: RepoContext, project: Project): Promise<string[]> {
  const all = await projectFiles(context, project);
  const top = topRule(project);
  const faults: string[] = [];
  if (top[0]?.exclude && matching(all, [{ include: top[0].exclude }]).length === 0) {
    faults.push(`The global exclude pattern ${quoted(top[0])} does not match any files`);
  }
  const files = matching(all, top);
  for (const { use, place } of listingsOf(project)) {
    const [rule] = pathRule(use, (key) => place.at(key));
    if (!rule?.exclude) continue;
    const excluded = matching(files, [{ include: rule.include }, { include: rule.exclude }]);
    if (excluded.some(hasTypes(context, project, use))) continue;
    faults.push(`The exclude pattern ${quoted(rule)} for ${use.id} does not match any files`);
  }
  return faults;
}

function projectFiles(context: RepoContext, { dir }: Project): Promise<string[]> {
  return trackedFiles(inFolder({ ...context, cwd: context.repo.root }, dir));
}

function topRule({ config, place }: Project): PathRule[] {
  return pathRule(config, (key) => place.at(key));
}

function matching(paths: readonly string[], rules: readonly PathRule[]): string[] {
  const result = matchPaths({ paths, filters: [{ dir: '', rules }], timeoutMs: LIMITS.patternMs });
  if ('matches' in result) return result.matches[0] ?? [];
  throw new HookdError(`The pattern \`${result.stuck.pattern}\` ran on without end.`, {
    remedy: 'Simplify it.',
  });
}

function hasTypes(
  context: RepoContext,
  { dir }: Project,
  hook: HookUse,
): (file: string) => boolean {
  const { types = [], types_or: typesOr = [], exclude_types: excludeTypes = [] } = hook;
  return (file) => {
    const tags = tagsOf(path.join(context.repo.root, dir, file));
    return tags !== undefined && passesTypes({ rules: [], types, typesOr, excludeTypes }, tags);
  };
}

/** As Python shows a string. */
function quoted({ exclude = [] }: PathRule): string {
  const text = exclude.map((pattern) => pattern.text).join(', ');
  return `'${text.replaceAll('\\', '\\\\').replaceAll('\n', '\\n')}'`;
}
