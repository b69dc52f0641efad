import { HookdError } from '../system/errors.js';
import { didYouMean } from '../system/suggest.js';
import { bun } from './bun.js';
import { conda } from './conda.js';
import { coursier } from './coursier.js';
import { dart } from './dart.js';
import { deno } from './deno.js';
import { docker } from './docker.js';
import { dockerImage } from './docker-image.js';
import { dotnet } from './dotnet.js';
import { golang } from './golang.js';
import { haskell } from './haskell.js';
import { julia } from './julia.js';
import type { Language } from './language.js';
import { lua } from './lua.js';
import { mise } from './mise.js';
import { node } from './node.js';
import { perl } from './perl.js';
import { php } from './php.js';
import { python } from './python.js';
import { r } from './r.js';
import { ruby } from './ruby.js';
import { rust } from './rust.js';
import { script } from './script.js';
import { swift } from './swift.js';
import { system } from './system.js';

const LANGUAGES: Readonly<Record<string, Language>> = {
  bun,
  conda,
  coursier,
  dart,
  deno,
  docker,
  docker_image: dockerImage,
  dotnet,
  golang,
  haskell,
  julia,
  lua,
  mise,
  node,
  perl,
  php,
  python,
  r,
  ruby,
  rust,
  script,
  swift,
  system,
};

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
