import path from 'node:path';
import { HookdError } from '../system/errors.js';
import { namesIn } from '../system/reading.js';
import { didYouMean } from '../system/suggest.js';
import { FORMATS } from './formats.js';
import { mistypedScripts } from './husky/hooks.js';

/** What to say in a repository that has no config, naming any file that was meant for one. */
export function noConfigError(root: string, remedy = 'Create one with `hookd init`.'): HookdError {
  const lines = [`No hook config was found in ${root}.`, ...mistypedNames(root)];
  return new HookdError(lines.join('\n'), { remedy });
}

export function mistypedNames(root: string): string[] {
  const known = FORMATS.flatMap(({ files }) => files).filter((name) => !name.includes('/'));
  const files = namesIn(root).flatMap((name) => {
    // Any other name that is near one of these, such as `package.json5`, has a reason to be.
    const isSuspect =
      /pre.?commit|prek|left.?hook|lint.?staged/i.test(name) && !/hooks\./.test(name);
    const hint = isSuspect && !known.includes(name) && didYouMean(name, known);
    return hint ? `${name}: no tool reads this file.${hint}` : [];
  });
  return [...files, ...mistypedScripts(path.join(root, '.husky'), '.husky')];
}
