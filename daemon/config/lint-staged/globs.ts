import {
  EvaluatedConfig,
  LintStagedConfig,
  type Task,
} from '../../../api-schema/config/lint-staged.js';
import type { Pattern } from '../../files/filter.js';
import { compileGlob } from '../../files/glob.js';
import { errorMessage } from '../../system/errors.js';
import { check, type Warn } from '../document/check.js';
import type { Place } from '../document/place.js';

/** One entry of a config. */
export interface Glob {
  pattern: Pattern;
  /** Run in order. The tasks within one stage run together. */
  stages: Task[][];
  place: Place;
}

/** Braces around a single choice, such as `*.{js}`. */
const NEEDLESS_BRACES = /(?<![\\$])\{((?:\\,|(?!\.\.)[^{},])*)(?<!\\)\}/;
const DOUBLED_BRACES = /\{(\{[^{}]*\})\}/;

export function readGlobs(place: Place, kind: 'data' | 'evaluated', warn: Warn): Glob[] {
  if (place.at('linters').node?.kind === 'map') {
    throw place
      .at('linters')
      .error('lint-staged dropped this layout in version 9.', 'Move the globs to the top level.');
  }
  const config = check(place, kind === 'data' ? LintStagedConfig : EvaluatedConfig, warn);
  const globs = new Map<string, Glob>();
  for (const [written, tasks] of Object.entries(config)) {
    const at = place.at(written);
    const text = mendBraces(written);
    if (text !== written) {
      warn(at.say(`these braces offer no choice, so it is read as \`${text}\`.`));
    }
    const stages = (Array.isArray(tasks) ? tasks : [tasks]).map((stage) => [stage].flat());
    globs.set(text, { pattern: compile(text, at), stages, place: at });
  }
  if (globs.size === 0) {
    throw place.error('there is no glob.', 'Add one, such as "*.js": "eslint".');
  }
  return [...globs.values()];
}

function mendBraces(glob: string): string {
  const mended = glob.replace(NEEDLESS_BRACES, '$1');
  return mended === glob ? glob.replace(DOUBLED_BRACES, '$1') : mendBraces(mended);
}

function compile(text: string, place: Place): Pattern {
  try {
    return compileGlob(text, 'picomatch');
  } catch (error) {
    throw place.error(`${errorMessage(error)}.`, 'Correct the glob.');
  }
}
