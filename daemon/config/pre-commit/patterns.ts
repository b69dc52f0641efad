import type { HookUse } from '../../../api-schema/config/pre-commit.js';
import type { PathRule, Pattern } from '../../files/filter.js';
import { compileGlob } from '../../files/glob.js';
import { compilePythonRegex } from '../../files/python-regex.js';
import { HookdError } from '../../system/errors.js';
import type { Warn } from '../document/check.js';
import type { Place } from '../document/place.js';

type Filters = Pick<HookUse, 'files' | 'exclude'>;

/** The rule that `files` and `exclude` make: none when they let every path through. */
export function pathRule({ files, exclude }: Filters, placeOf: (key: string) => Place): PathRule[] {
  const rule: PathRule = {};
  if (files) rule.include = compile(files, placeOf('files'));
  if (exclude !== undefined && exclude !== '^$') {
    rule.exclude = compile(exclude, placeOf('exclude'));
  }
  return (rule.include ?? rule.exclude) ? [rule] : [];
}

export function warnAboutPatterns(filters: Filters, place: Place, warn: Warn): void {
  for (const key of ['files', 'exclude'] as const) {
    const pattern = filters[key];
    if (typeof pattern !== 'string' || !pattern.includes('/*')) continue;
    warn(place.at(key).say('this is a regex, not a glob: `/*` means any number of slashes.'));
  }
}

function compile(pattern: NonNullable<Filters['files']>, place: Place): Pattern[] {
  try {
    if (typeof pattern === 'string') return [{ text: pattern, regex: compilePythonRegex(pattern) }];
    return [pattern.glob].flat().map((glob) => compileGlob(glob, 'globset'));
  } catch (error) {
    if (!(error instanceof HookdError)) throw error;
    const remedy =
      typeof pattern === 'string' && /(^|\/)\*/.test(pattern)
        ? 'This takes a regex, such as `\\.py$`. For a glob, write `{glob: "*.py"}`.'
        : (error.remedy ?? 'Correct the pattern.');
    throw place.error(error.message.replace(/\.?$/, '.'), remedy);
  }
}
