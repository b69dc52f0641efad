import path from 'node:path';
import type { LocalHook, Repo } from '../../../api-schema/config/pre-commit.js';
import { withoutPassword } from '../../git/clone.js';
import type { RepoContext } from '../../git/repository.js';
import { existingClone, locateSource, type Source } from '../../store/clones.js';
import { isEnabled } from '../../system/context.js';
import { Inputs } from '../../system/inputs.js';
import { didYouMean } from '../../system/suggest.js';
import type { Action, ProgramAction } from '../model.js';
import { actionOf } from './action.js';
import { checkAgainstLanguage, checkHook } from './hook.js';
import { fetchManifest, type Definition } from './manifest.js';
import type { MergedHook } from './merged-hook.js';
import { metaAction } from './meta.js';
import { listingsOf, type Project, type Listing } from './project.js';
import { providedHook, standInFor } from './provided.js';

export interface ResolvedHook extends MergedHook {
  action: Action;
  /** All that is known of it is what the config says. */
  isUnfetched?: boolean;
}

/** Where a remote repository is. A relative path is taken from the project's folder. */
export function sourceOf(context: RepoContext, project: Project, repo: Repo): Source | undefined {
  if (repo.rev === undefined) return undefined;
  const folder = { cwd: path.join(context.repo.root, project.dir), env: context.env };
  return locateSource(folder, { url: repo.repo, rev: repo.rev });
}

/** Every hook of a project, in config order. The repositories it needs are cloned together. */
export function resolveHooks(
  context: RepoContext,
  project: Project,
  inputs: Inputs,
  isNeeded: (listing: Listing) => boolean = () => true,
): Promise<ResolvedHook[]> {
  const manifests = new Map<Repo, Promise<Map<string, Definition>>>();
  const resolving = listingsOf(project).map(async (listing): Promise<ResolvedHook> => {
    const { repo, use, place } = listing;
    const builtin = { kind: 'builtin', id: use.id, args: use.args ?? [] } as const;
    if (repo.repo === 'meta' || repo.repo === 'builtin') {
      const action =
        repo.repo === 'meta'
          ? metaAction(use.id, project, (later) => resolveHooks(later, project, new Inputs()))
          : builtin;
      return { ...merge(listing, providedHook(repo.repo, use, place)), action };
    }
    const source = sourceOf(context, project, repo);
    if (!source) return resolveLocal(context, listing, inputs);

    const standIn = isEnabled(context.env.PREK_NO_FAST_PATH) ? undefined : standInFor(listing);
    if (standIn) {
      const original = async (later: RepoContext): Promise<ProgramAction> => {
        const manifest = await fetchManifest(later, source);
        return fromManifest(later, listing, source, manifest).action as ProgramAction;
      };
      return { ...merge(listing, standIn), action: { ...builtin, original } };
    }
    if (!isNeeded(listing) && !existingClone(context, source)) {
      const merged = merge(listing);
      const hook = { ...merged.hook, name: use.name ?? use.id };
      return { ...merged, hook, action: { ...builtin, id: 'fail' }, isUnfetched: true };
    }
    if (!manifests.has(repo)) manifests.set(repo, fetchManifest(context, source, inputs));
    return fromManifest(context, listing, source, await manifests.get(repo), inputs);
  });
  return allInOrder(resolving);
}

/** Leaves no clone running behind an error, and throws the first in order, not in time. */
export async function allInOrder<T>(work: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}

export function resolveLocal(
  context: RepoContext,
  listing: Listing,
  inputs?: Inputs,
): ResolvedHook {
  return withAction(context, listing.project, merge(listing), inputs);
}

export function fromManifest(
  context: RepoContext,
  listing: Listing,
  source: Source,
  manifest: ReadonlyMap<string, Definition> = new Map(),
  inputs?: Inputs,
): ResolvedHook {
  const { id } = listing.use;
  const definition = manifest.get(id);
  if (!definition) {
    const problem = `\`${id}\` is not present in ${withoutPassword(source.url)} at ${source.rev}.`;
    throw listing.place
      .at('id')
      .error(
        problem + didYouMean(id, manifest.keys()),
        'Correct the id or, if a later release has it, run `hookd autoupdate`.',
      );
  }
  checkHook(definition.hook, definition.place);
  const merged = merge(listing, definition);
  checkAgainstLanguage(merged.hook, merged.hook.language, merged.placeOf);
  return withAction(context, listing.project, { ...merged, source }, inputs);
}

function withAction(
  context: RepoContext,
  project: Project,
  merged: MergedHook,
  inputs?: Inputs,
): ResolvedHook {
  return { ...merged, action: actionOf(context, project, merged, inputs) };
}

function merge({ project, repo, use, place }: Listing, definition?: Definition): MergedHook {
  const env = (definition?.hook.env ?? use.env) && { ...definition?.hook.env, ...use.env };
  const origin = { repo: withoutPassword(repo.repo), rev: repo.rev };
  return {
    hook: { ...definition?.hook, ...use, env } as LocalHook,
    placeOf: (key) => (definition && !(key in use) ? definition.place : place).at(key),
    settings: {
      ...place.settings({ id: use.id }),
      ...project.place.at('repos', project.config.repos.indexOf(repo)).settings(origin),
      ...definition?.place.settings(definition.hook),
      ...place.settings({ ...use, env: use.env && env }),
    },
  };
}
