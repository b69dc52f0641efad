import path from 'node:path';
import type { RunContext } from '../../system/context.js';
import { statOrNothing } from '../../system/inputs.js';
import { namesKnownTool } from '../tools/index.js';
import { unwrap } from '../tools/wrappers.js';

/** These read standard input only when a flag tells them to. */
const FINDS_OWN_FILES = /^(?:eslint|tsc|vue-tsc|mypy|flake8|pylint)$/;

/**
 * Whether a command may read its standard input. A script's input stays with the script, since a
 * later command may be waiting for it, so a warm process can serve only a command that leaves it alone.
 */
export function mayReadInput(context: RunContext, argv: readonly string[]): boolean {
  const { name = '', args } = unwrap(context, argv);
  if (!namesKnownTool(context, argv)) return true;
  if (
    args.some((word) => /^(?:-$|-s$|--stdin|--from-stdin|--file-list|stdin|\/dev\/)/.test(word))
  ) {
    return true;
  }
  if (name === 'commitlint') return !args.some((word) => /^(?:-e|--(?:edit|from|last))/.test(word));
  const [last = '', before = ''] = args.toReversed();
  const isFile = /[*?{]/.test(last) || statOrNothing(path.resolve(context.cwd, last)) !== undefined;
  const isFlagValue = /^--?(?:c|config|plugin|ignore-path|\w*-file)$/.test(before);
  return !FINDS_OWN_FILES.test(name) && !(last !== '' && isFile && !isFlagValue);
}
