// npm-run-all starts the package manager once for each script, and has a flag that names another
// program in its place. So its own patterns, order and output stay as they are.

import path from 'node:path';
import type { RunContext } from '../../system/context.js';
import { findExecutable } from '../../system/executables.js';
import { PACKAGE_ROOT } from '../../system/installation.js';
import { quoteWord } from '../shell-words.js';
import { realPathOf } from '../tools/identity/files.js';
import { npmVersionOf } from '../tools/identity/npm.js';
import { simpleCommand } from '../tools/shell.js';

const AS_MANAGER = path.join(PACKAGE_ROOT, 'shim', 'call-manager.sh');

export function isRunAll([program = '']: readonly string[]): boolean {
  return /^(?:run-[sp]|npm-run-all2?)$/.test(program);
}

/** The same command, starting the package manager behind `prefix`. Undefined for any other command. */
export function redirectRunAll(
  context: RunContext,
  argv: readonly string[],
  prefix: readonly string[],
): string[] | undefined {
  const words = simpleCommand(argv);
  const [program = '', ...args] = words;
  if (!isRunAll(words) || args.some((word) => word.startsWith('--npm-path'))) return undefined;
  const file = findExecutable(context, program);
  const manager = managerOf(context);
  if (!file || !manager || !npmVersionOf(file, program, ['npm-run-all', 'npm-run-all2'])) {
    return undefined;
  }
  const call = [...prefix, manager].map(quoteWord).join(' ');
  return ['env', `HOOKD_MANAGER_CALL=${call}`, program, '--npm-path', AS_MANAGER, ...args];
}

/** It starts the manager that started it, and gives Yarn other arguments than it gives a stand-in. */
function managerOf(context: RunContext): string | undefined {
  const { npm_execpath: starter } = context.env;
  if (!starter) return 'npm';
  const isFromNpm = realPathOf(findExecutable(context, 'npm') ?? '') === realPathOf(starter);
  return isFromNpm ? 'npm' : path.basename(starter).startsWith('pnpm') ? 'pnpm' : undefined;
}
