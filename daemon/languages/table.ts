import { HookdError } from '../system/errors.js';
import { didYouMean } from '../system/suggest.js';
import { bun } from './definitions/bun.js';
import { conda } from './definitions/conda.js';
import { coursier } from './definitions/coursier.js';
import { dart } from './definitions/dart.js';
import { deno } from './definitions/deno.js';
import { docker } from './definitions/docker.js';
import { dockerImage } from './definitions/docker-image.js';
import { dotnet } from './definitions/dotnet.js';
import { golang } from './definitions/golang.js';
import { haskell } from './definitions/haskell.js';
import { julia } from './definitions/julia.js';
import type { Language } from './language.js';
import { lua } from './definitions/lua.js';
import { mise } from './definitions/mise.js';
import { node } from './definitions/node.js';
import { perl } from './definitions/perl.js';
import { php } from './definitions/php.js';
import { python } from './definitions/python.js';
import { r } from './definitions/r.js';
import { ruby } from './definitions/ruby.js';
import { rust } from './definitions/rust.js';
import { script } from './definitions/script.js';
import { swift } from './definitions/swift.js';
import { system } from './definitions/system.js';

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
