import type { HookUse } from '../../../api-schema/config/pre-commit.js';
import type { RepoContext } from '../../git/repository.js';
import { notOneOf } from '../document/check.js';
import type { Place } from '../document/place.js';
import type { Action } from '../model.js';
import type { Definition } from './manifest.js';
import type { Project } from './project.js';
import type { Listing } from './resolve.js';

export function providedHook(
  repo: 'meta' | 'builtin',
  use: HookUse,
  place: Place,
): { definition: Definition; action(project: Project): Action } {
  throw notOneOf(place.at('id'), use.id, `${repo} hook`, []);
}

export const standInFor: (
  listing: Listing,
) =>
  | { definition: Definition; action(original: (context: RepoContext) => Promise<Action>): Action }
  | undefined = () => undefined;
