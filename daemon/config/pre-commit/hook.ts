import { OLD_STAGES, type HookUse } from '../../../api-schema/config/pre-commit.js';
import { ALL_TAGS } from '../../files/tags.js';
import { LANGUAGE_NAMES, languageFacts } from '../../languages/table.js';
import { notOneOf } from '../document/check.js';
import type { Place } from '../document/place.js';
import { splitEntry } from './entry.js';
import { pathRule } from './patterns.js';
import { requireVersions } from './versions.js';

/** Languages whose `entry` is not a command. Each is a built-in hook of the same name. */
export const TEXT_LANGUAGES: readonly string[] = ['fail', 'pygrep'];

const NEW_NAMES = new Map([
  ['unsupported', 'system'],
  ['unsupported_script', 'script'],
]);

/** These take `entry` apart themselves. */
const WITHOUT_SHELL = [...TEXT_LANGUAGES, 'dart', 'docker', 'docker_image', 'julia', 'r'];

/** Check the keys that one place gives a hook, in a config or a manifest. */
export function checkHook(hook: HookUse, place: Place): void {
  requireVersions(place);
  pathRule(hook, (key) => place.at(key));
  for (const key of ['types', 'types_or', 'exclude_types'] as const) {
    hook[key]?.forEach((tag, index) => {
      if (!ALL_TAGS.has(tag)) throw notOneOf(place.at(key, index), tag, 'file type', ALL_TAGS);
    });
  }
  if (hook.language !== undefined) {
    checkAgainstLanguage(hook, hook.language, (key) => place.at(key));
  }
}

/** Check the keys whose meaning depends on the language, which another place may have set. */
export function checkAgainstLanguage(
  hook: HookUse,
  name: string,
  placeOf: (key: string) => Place,
): void {
  const language = languageOf(name, placeOf('language'));
  const facts = languageFacts(language);
  const refuse = (key: string): never => {
    const remedy = 'Remove it, or choose the language that the hook is written in.';
    throw placeOf(key).error(`\`language: ${name}\` does not take this key.`, remedy);
  };
  if (hook.additional_dependencies?.length && !facts?.takesDependencies) {
    refuse('additional_dependencies');
  }
  const version = versionOf(hook.language_version);
  if (!['default', 'system'].includes(version) && !facts?.takesVersion) refuse('language_version');
  if (hook.shell && WITHOUT_SHELL.includes(language)) refuse('shell');
  if (hook.entry !== undefined && !hook.shell && !TEXT_LANGUAGES.includes(language)) {
    splitEntry(hook.entry, placeOf('entry'));
  }
}

/** The name that the table of languages has for it. */
export function languageOf(name: string, place: Place): string {
  const language = NEW_NAMES.get(name) ?? name;
  const known = [...LANGUAGE_NAMES, ...TEXT_LANGUAGES].sort();
  if (known.includes(language)) return language;
  if (name === 'python_venv') {
    throw place.error('`python_venv` is now `python`.', 'Run `hookd migrate-config`.');
  }
  throw notOneOf(place, name, 'language', known);
}

export function versionOf(version: HookUse['language_version']): string {
  if (typeof version !== 'object') return version || 'default';
  return version.request || (version.preference === 'only-system' ? 'system' : 'default');
}

export function stageNamed(stage: string): string {
  return (OLD_STAGES as readonly string[]).includes(stage) ? `pre-${stage}` : stage;
}
