// `hk util ...`, done by built-ins so that hk need not be installed.

import path from 'node:path';
import { PACKAGE_ROOT } from '../../../system/installation.js';
import type { BuiltinAction } from '../../model.js';
import { quoteWord } from '../../../runners/shell-words.js';

/** The built-in, and the arguments that come before the command's own. */
export const UTILITIES: ReadonlyMap<string, readonly string[]> = new Map([
  ['trailing-whitespace', ['tidy-text', 'trailing-whitespace']],
  ['end-of-file-fixer', ['tidy-text', 'final-newline']],
  ['mixed-line-ending', ['tidy-text', 'mixed-line-endings']],
  ['check-byte-order-marker', ['tidy-text', 'byte-order-mark']],
  ['fix-byte-order-marker', ['tidy-text', 'byte-order-mark', '--fix']],
  ['fix-smart-quotes', ['tidy-text', 'smart-quotes', '--fix']],
  ['check-added-large-files', ['flag-files', 'large']],
  ['check-case-conflict', ['flag-files', 'case-conflict']],
  ['check-executables-have-shebangs', ['flag-files', 'no-shebang']],
  ['check-merge-conflict', ['flag-files', 'conflict-marker']],
  ['detect-private-key', ['flag-files', 'private-key']],
  ['python-check-ast', ['flag-files', 'python-syntax']],
  ['python-debug-statements', ['flag-files', 'python-debugger']],
  ['check-symlinks', ['check-symlinks']],
  ['check-conventional-commit', ['check-conventional-commit']],
  ['no-commit-to-branch', ['no-commit-to-branch']],
]);

const TAKES_VALUE = ['--maxkb', '--branch', '--allowed-types'];
const STAND_IN = path.join(PACKAGE_ROOT, 'shim', 'hk');

/** The built-in for the words after `hk util`, and the files that they name. */
export function builtinOf([name = '', ...words]: readonly string[]):
  { action: BuiltinAction; files: string[]; takesFiles: boolean } | undefined {
  const [id, ...args] = UTILITIES.get(name) ?? [];
  if (!id) return undefined;
  const files: string[] = [];
  for (let word; (word = words.shift()) !== undefined;) {
    const [flag = '', attached] = word.split(/=(.*)/s);
    if (word === '--') files.push(...words.splice(0));
    else if (!word.startsWith('-')) files.push(word);
    else if (!TAKES_VALUE.includes(flag)) args.push(word);
    else {
      args.push(...(attached ?? words.shift() ?? '').split(',').map((value) => `${flag}=${value}`));
    }
  }
  const isAboutMessage = id === 'check-conventional-commit';
  if (isAboutMessage) args.unshift(files.shift() ?? '');
  const takesFiles = !isAboutMessage && id !== 'no-commit-to-branch';
  return { action: { kind: 'builtin', id, args }, files, takesFiles };
}

/** A command that calls `hk util` among other things finds one of ours, if PATH has no hk. */
export function withStandIn(argv: string[]): string[] {
  if (!/\bhk\s+util\s/.test(argv.join(' '))) return argv;
  const variables = `PATH="$PATH":${quoteWord(STAND_IN)} HOOKD_NODE=${quoteWord(process.execPath)}`;
  return ['sh', '-c', `export ${variables}; exec "$@"`, 'sh', ...argv];
}
