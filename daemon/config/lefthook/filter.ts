import path from 'node:path';
import type { Job, LefthookConfig } from '../../../api-schema/config/lefthook.js';
import { literalSource } from '../../files/characters.js';
import { ANY_FILE, type FileFilter, type PathRule, type Pattern } from '../../files/filter.js';
import { compileGlob } from '../../files/glob.js';
import { HookdError } from '../../system/errors.js';
import type { Warn } from '../document/check.js';
import type { Place } from '../document/place.js';
import { listOf } from './document.js';
import { typeTest } from './file-types.js';
import { placeOf } from './places.js';

type Owner = Pick<Job, 'glob' | 'exclude' | 'file_types' | 'root'>;

/**
 * The folder and files of a job. `owners` are its hook, its groups and itself: their patterns add
 * up, and the innermost `root` wins. Patterns are matched from the top of the repository.
 */
export function selectionOf(
  owners: readonly Owner[],
  { glob_matcher: dialect = 'gobwas' }: LefthookConfig,
  warn: Warn,
): { dir: string; filter: FileFilter } {
  const words = (key: 'glob' | 'exclude' | 'file_types'): [string, Place][] =>
    owners.flatMap((owner) =>
      listOf(owner[key]).flatMap((word) =>
        word ? [[word, placeOf(owner, key)] as [string, Place]] : [],
      ),
    );
  const patterns = (key: 'glob' | 'exclude'): Pattern[] =>
    words(key).map(([text, place]) =>
      compiledAt(place, () => compileGlob(text, dialect, { ignoreCase: key === 'glob' })),
    );

  const rooted = owners.findLast((owner) => owner.root);
  const spelled = rooted?.root?.replace(/\/+$/, '') ?? '';
  const dir = path.posix.join('.', spelled).replace(/^\.$/, '');
  const prefix = dir && `${dir}/`;
  const include = patterns('glob');
  const exclude = patterns('exclude');
  const rules: PathRule[] = [];
  if (include.length > 0) rules.push({ include, prefix });
  if (exclude.length > 0) rules.push({ exclude, prefix });
  // lefthook compares the start of each path with `root` as it is spelled.
  if (rooted && spelled !== dir) {
    const advice = dir ? `Write \`${dir}/\`.` : 'Remove it.';
    const problem = `only paths that start with \`${spelled}\` match, as in lefthook. ${advice}`;
    warn(placeOf(rooted, 'root').say(problem));
    const regex = new RegExp(`^${literalSource(spelled)}`);
    rules.push({ include: [{ text: spelled, regex }], prefix });
  }
  return { dir, filter: { ...ANY_FILE, rules, accepts: typeTest(words('file_types'), warn) } };
}

export function compiledAt(place: Place, compile: () => Pattern): Pattern {
  try {
    return compile();
  } catch (error) {
    if (!(error instanceof HookdError)) throw error;
    throw place.error(error.message, error.remedy ?? 'Correct the glob.');
  }
}
