// Hooks that hookd supplies itself: `repo: meta`, `repo: builtin`, and stand-ins for remote ones.

import type { HookUse, ManifestHook, Repo } from '../../../api-schema/config/pre-commit.js';
import { BUILTIN_IDS, describeBuiltin, standsIn } from '../../builtins/catalog.js';
import { notOneOf } from '../document/check.js';
import { Place } from '../document/place.js';
import { languageOf } from './hook.js';
import type { Definition } from './manifest.js';

const META = { entry: '', language: 'system' };
const CONFIGS = '^(\\.pre-commit-config\\.ya?ml|prek\\.toml|hookd\\.ya?ml)$';

const HOOKS: ManifestHook[] = [
  { id: 'check-hooks-apply', name: 'Check hooks apply to the repository', files: CONFIGS, ...META },
  { id: 'check-useless-excludes', name: 'Check for useless excludes', files: CONFIGS, ...META },
  { id: 'identity', name: 'identity', verbose: true, ...META },
];

const META_HOOKS = new Map(HOOKS.map((hook) => [hook.id, hook]));

const NOWHERE = new Place({ name: 'built in', text: '', lines: [] }, undefined);

export function providedHook(repo: 'meta' | 'builtin', use: HookUse, place: Place): Definition {
  const hook = repo === 'meta' ? META_HOOKS.get(use.id) : describeBuiltin(use.id);
  if (!hook) {
    const known = repo === 'meta' ? META_HOOKS.keys() : BUILTIN_IDS;
    throw notOneOf(place.at('id'), use.id, `${repo} hook`, known);
  }
  const language = use.language && languageOf(use.language, place.at('language'));
  const own = {
    entry: use.entry,
    shell: use.shell,
    language: language === 'system' ? undefined : language,
  };
  const [key] = Object.entries(own).find(([, value]) => value !== undefined) ?? [];
  if (key) {
    const remedy = 'Remove it, or define the hook under `repo: local`.';
    throw place.at(key).error(`a ${repo} hook cannot set this key.`, remedy);
  }
  return { hook: { ...hook, language: 'system' } as ManifestHook, place: NOWHERE };
}

/** A remote hook's definition, if the built-in of its id does all that the config asks of it. */
export function standInFor({ repo, use }: { repo: Repo; use: HookUse }): Definition | undefined {
  if (repo.rev === undefined || use.shell || use.additional_dependencies?.length) return undefined;
  const { id, entry, args = [] } = use;
  const hook = standsIn({ url: repo.repo, rev: repo.rev, id, entry, args });
  if (!hook || (use.language ?? hook.language) !== hook.language) return undefined;
  const passesFiles = hook.pass_filenames ?? true;
  if ((use.pass_filenames ?? passesFiles) !== passesFiles) return undefined;
  return { hook: hook as ManifestHook, place: NOWHERE };
}
