import path from 'node:path';
import type { RunContext } from '../../../system/context.js';
import { findExecutable, isCompiled } from '../../../system/executables.js';
import { readText, realPathOf } from '../../tools/identity/files.js';
import { entryPointOf, prefixOf } from '../../tools/identity/python.js';
import type { Refusal } from '../launch.js';

type Context = Pick<RunContext, 'cwd' | 'env'>;

/** A console script, or a module that `python -m` runs. */
export interface PythonProgram {
  name: string;
  /** The interpreter and its flags. */
  interpreter: [python: string, ...flags: string[]];
  /** Undefined for `python -m`. */
  script?: string;
  module: string;
  args: readonly string[];
}

const PYTHON = /^(?:python|pypy)[\d.]*t?$/;
// The flags that a server can be started with, as its own code is not affected by them.
const FLAG = /^-[BEIOPsu]+$/;

const SHEBANG = /^#! ?(\/\S+)(?: (\S+))?\n(?!'''exec')/;
// Installers write this when the interpreter's path is long or has spaces, or is to be movable.
const SHELL_LINES = /^#!\/bin\/sh\n'''exec' (.+) "\$0" "\$@"\n/;
const BESIDE_SCRIPT = /^"\$\(dirname -- "\$\(realpath -- "\$0"\)"\)"\/'([\w.]+)'$/;

/** Undefined if the command is neither a console script nor `python -m`. This runs nothing. */
export function locate(
  context: Context,
  [program = '', ...args]: readonly string[],
): PythonProgram | Refusal | undefined {
  const file = findExecutable(context, program);
  if (!file) return undefined;
  const name = path.basename(program);
  const found = PYTHON.test(name) ? locateModule(file, args) : locateScript(file, name, args);
  if (!found || 'reason' in found) return found;
  const [python] = found.interpreter;
  if (!isCompiled(python)) {
    return {
      reason: `${python} is not an interpreter but chooses one; run the tool from a virtual environment`,
    };
  }
  if (found.name === 'dmypy' || found.module.startsWith('mypy.dmypy')) {
    return { reason: 'dmypy has a daemon of its own; plain mypy is kept warm' };
  }
  return found;
}

function locateModule(
  python: string,
  words: readonly string[],
): PythonProgram | Refusal | undefined {
  const index = words.findIndex((word) => !FLAG.test(word));
  const [option, module = '', ...args] = words.slice(index);
  if (option !== '-m') {
    const mayBeModule = /^-[^c]/.test(option ?? '') && words.includes('-m');
    return mayBeModule ? { reason: `Python is given ${option}; leave that out` } : undefined;
  }
  if (!/^\w[\w.]*$/.test(module)) return undefined;
  if (isCompiled(path.join(prefixOf(python), 'bin', module)) && !PYTHON.test(module)) {
    return { reason: `${module} is a native program, which has no start-up to save` };
  }
  return { name: module, interpreter: [python, ...words.slice(0, index)], module, args };
}

function locateScript(
  script: string,
  name: string,
  args: readonly string[],
): PythonProgram | undefined {
  if (isCompiled(script)) return undefined;
  const text = readText(script);
  const module = entryPointOf(text)?.module;
  const interpreter = module ? interpreterOf(script, text) : undefined;
  return module && interpreter ? { name, interpreter, script, module, args } : undefined;
}

function interpreterOf(script: string, text: string): PythonProgram['interpreter'] | undefined {
  const [, python, flag] = SHEBANG.exec(text) ?? [];
  if (python && PYTHON.test(path.basename(python))) {
    return flag === undefined ? [python] : FLAG.test(flag) ? [python, flag] : undefined;
  }
  const quoted = SHELL_LINES.exec(text)?.[1] ?? '';
  const beside = BESIDE_SCRIPT.exec(quoted)?.[1];
  if (beside) return [path.join(path.dirname(realPathOf(script)), beside)];
  const whole = /^(["']?)(\/[^"'$]+)\1$/.exec(quoted)?.[2];
  return whole ? [whole] : undefined;
}
