import path from 'node:path';
import type { RunContext } from '../../system/context.js';
import { findExecutable, isCompiled } from '../../system/executables.js';
import { simpleCommand } from '../tools/shell.js';

/** What to say of a command that is no warm tool at all. */
export function whyNeverWarm(
  context: Pick<RunContext, 'cwd' | 'env'>,
  argv: readonly string[],
): string {
  const [program = '', script = ''] = simpleCommand(argv);
  const name = path.basename(program);
  if (/^(?:ba|da|z)?sh$/.test(name)) return 'it is a shell script that calls no warm tool';
  if (/^(?:node|python[\d.]*|ruby|perl|php|java)$/.test(name)) {
    return `hookd keeps only installed Node and Python tools warm, not \`${name} ${script}\``;
  }
  const file = findExecutable(context, program);
  return file && isCompiled(file)
    ? `${name} is a native program, so there is nothing to keep warm`
    : `${name} is not among the tools that hookd keeps warm`;
}

/** Programs such as `git` and `grep` are not why a script is slow. */
export function isSystemProgram(context: Pick<RunContext, 'cwd' | 'env'>, name: string): boolean {
  if (/^(?:node|python[\d.]*|ruby|perl|php|java|make)$/.test(name)) return false;
  return name === 'git' || /^(?:\/usr)?\/bin\//.test(findExecutable(context, name) ?? '');
}
