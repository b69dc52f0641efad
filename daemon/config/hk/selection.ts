import path from 'node:path';
import type { HkPattern, HkStep } from '../../../api-schema/config/hk.js';
import { compileRustRegex } from '../../builtins/patterns/rust-regex.js';
import {
  ANY_FILE,
  passesRule,
  type FileFilter,
  type PathRule,
  type Pattern,
} from '../../files/filter.js';
import { compileGlob } from '../../files/glob.js';
import { lstatOrNothing, statOrNothing } from '../../system/inputs.js';
import { didYouMean } from '../../system/suggest.js';
import type { Warn } from '../document/check.js';
import type { Place } from '../document/place.js';
import { FILE_TYPES, isBinary, typesOf } from './file-types.js';
import { withErrorsAt } from './language/faults.js';

export interface Selection {
  dir: string;
  filter: FileFilter;
  /** It asks for certain files, and so is skipped when there are none. */
  narrows: boolean;
  /** What `{{globs}}` stands for. */
  globs: string[];
}

export function selectionOf(keys: HkStep, place: Place, warn: Warn): Selection {
  const dir = path.posix.join(keys.dir ?? '', '.').replace(/^\.$/, '');
  if (path.isAbsolute(dir) || /^\.\.(\/|$)/.test(dir)) {
    throw place.at('dir').error('this is outside the repository.', 'Name a folder from the root.');
  }
  const compile = (pattern: HkPattern, at: Place): Pattern[] =>
    withErrorsAt(at, () => compilePattern(pattern, dir !== ''));
  const selectors = (keys.match_any ?? [keys]).map(({ glob, types = [] }, index) => {
    const at = keys.match_any ? place.at('match_any', index) : place;
    for (const type of types.filter((type) => !FILE_TYPES.has(type))) {
      warn(at.at('types').say(`no file has the type \`${type}\`.${didYouMean(type, FILE_TYPES)}`));
    }
    return { types, include: glob === undefined ? undefined : compile(glob, at.at('glob')) };
  });

  const globs = selectors.flatMap(({ include = [] }) => include);
  const rule: PathRule = {
    include: selectors.every(({ include }) => include) ? globs : undefined,
    exclude: compile(keys.exclude ?? [], place.at('exclude')),
  };
  const accepts = (file: string, name: string): boolean => {
    const isLink = lstatOrNothing(file)?.isSymbolicLink();
    if ((isLink && !keys.allow_symlinks) || statOrNothing(file)?.isDirectory()) return false;
    if (!keys.allow_binary && isBinary(file)) return false;
    return selectors.some(
      ({ include, types }) =>
        passesRule({ include }, name) &&
        (types.length === 0 || typesOf(file).some((type) => types.includes(type))),
    );
  };
  const asks = [keys.glob, keys.types, keys.match_any, keys.dir].some((key) => key !== undefined);
  return {
    dir,
    filter: { ...ANY_FILE, rules: [rule], accepts },
    narrows: asks || !isEmptyPattern(keys.exclude),
    globs: globs.map(({ text }) => text),
  };
}

/** Whether a file, named from the root, is one of the step's. */
export function wants({ dir, filter }: Selection, root: string, file: string): boolean {
  const name = dir ? path.posix.relative(dir, file) : file;
  if (dir && name.startsWith('../')) return false;
  return (
    filter.rules.every((rule) => passesRule(rule, name)) &&
    (filter.accepts?.(path.resolve(root, file), name) ?? true)
  );
}

/** With `strict`, as in a step that has a `dir`, `*` does not cross folders. */
export function compilePattern(pattern: HkPattern, strict = false): Pattern[] {
  if (isRegex(pattern)) {
    const { source, flags } = compileRustRegex(pattern.pattern).regex;
    return [{ text: pattern.pattern, regex: new RegExp(source, flags.replace('g', '')) }];
  }
  const dialect = strict ? 'globset-literal-separator' : 'globset';
  return [pattern].flat().map((glob) => compileGlob(glob, dialect, { emptyAlternates: true }));
}

/** For the top-level `exclude`, where a plain name also stands for all that is below it. */
export function compileExclusion(pattern: HkPattern): Pattern[] {
  if (isRegex(pattern)) return compilePattern(pattern);
  const withContents = (glob: string): string[] =>
    /[*?[]/.test(glob) ? [glob] : [glob, `${glob}/**`];
  return compilePattern([pattern].flat().flatMap(withContents));
}

export function isEmptyPattern(pattern: HkPattern | undefined): boolean {
  return pattern === undefined || (Array.isArray(pattern) && pattern.length === 0);
}

function isRegex(pattern: HkPattern): pattern is Extract<HkPattern, { pattern: string }> {
  return typeof pattern === 'object' && !Array.isArray(pattern);
}
