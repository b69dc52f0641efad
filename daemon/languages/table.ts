import { HookdError } from '../system/errors.js';
import { didYouMean } from '../system/suggest.js';
import type { Language } from './language.js';
import { node } from './node.js';
import { python } from './python.js';
import { script } from './script.js';
import { system } from './system.js';

const LANGUAGES: Readonly<Record<string, Language>> = { node, python, script, system };

export const LANGUAGE_NAMES: readonly string[] = Object.keys(LANGUAGES);

/** What a config may ask of a language, or nothing if there is none of that name. */
export function languageFacts(
  name: string,
): { takesDependencies: boolean; takesVersion: boolean } | undefined {
  if (!Object.hasOwn(LANGUAGES, name)) return undefined;
  const { takesDependencies, toolchain } = languageNamed(name);
  return { takesDependencies, takesVersion: toolchain !== undefined };
}

export function languageNamed(name: string): Language {
  const language = Object.hasOwn(LANGUAGES, name) ? LANGUAGES[name] : undefined;
  if (language) return language;
  throw new HookdError(`There is no language \`${name}\`.${didYouMean(name, LANGUAGE_NAMES)}`, {
    remedy: `Use one of: ${LANGUAGE_NAMES.join(', ')}.`,
  });
}
