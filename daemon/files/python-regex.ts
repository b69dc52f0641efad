import { emit } from './regex/emit.js';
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
  return new RegExp(emit(tree, { scanner, plan, bytes }), flags);
}
