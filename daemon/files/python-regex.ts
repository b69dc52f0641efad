import { emit } from './regex/emit.js';
import { pinLeadingRuns } from './regex/leading-runs.js';
import { parse } from './regex/parse.js';
import { planReferences } from './regex/references.js';
import { Scanner } from './scanner.js';

export interface PythonRegexOptions {
  /** Match the UTF-8 bytes of the source against bytes held in a latin1 string. */
  bytes?: boolean;
  ignoreCase?: boolean;
  multiline?: boolean;
  dotAll?: boolean;
}

const ALWAYS_FITS = 10_000;

/**
 * A RegExp that finds what Python's `re.search` finds. It does not keep the pattern's groups.
 * Throws a HookdError if the pattern is invalid, or if JavaScript cannot give the same verdicts.
 *
 * Where a repeated group prefers to match nothing, as in `(|a)*`, the match may end elsewhere.
 */
export function compilePythonRegex(source: string, options: PythonRegexOptions = {}): RegExp {
  const { bytes = false, ignoreCase = false, multiline = false, dotAll = false } = options;
  const scanner = new Scanner('regular expression', source, bytes);
  const tree = parse(scanner, {
    bytes,
    ascii: bytes,
    verbose: false,
    ignoreCase,
    multiline,
    dotAll,
  });
  const plan = planReferences(tree, scanner, bytes);
  // Not `v`, under which Node 20 inverts the class in /(?:[^a]b)+/.
  const flags = (bytes ? '' : 'u') + (plan.needsIgnoreCase ? 'i' : '');
  const tuned = plan.captured.size === 0 ? pinLeadingRuns(tree) : tree;
  const translated = emit(tuned, { scanner, plan, bytes });
  if (isTooLarge(translated, flags)) {
    scanner.unsupported('it is too long', 0, 'Split it into shorter alternatives.');
  }
  return new RegExp(translated, flags);
}

/** V8 finds this out only at the first match. Here that one fails before the pattern is tried. */
function isTooLarge(source: string, flags: string): boolean {
  if (source.length < ALWAYS_FITS) return false;
  try {
    return new RegExp(`.${source}`, flags).test('');
  } catch {
    return true;
  }
}
