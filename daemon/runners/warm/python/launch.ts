import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { RunContext } from '../../../system/context.js';
import { findExecutable, isCompiled } from '../../../system/executables.js';
import { findDistribution, prefixOf } from '../../tools/identity/python.js';
import type { Invocation } from '../../tools/wrappers.js';
import type { Launch, Refusal } from '../launch.js';
import { locate, type PythonProgram } from './locate.js';
import { guessProgram, parseManagedCommand, type ManagedCommand } from './managed-command.js';
import { asksForVariables, runThroughManager } from './run-through-manager.js';
import { KNOWN_PYTHON_TOOLS } from './tools.js';

const MAIN = fileURLToPath(new URL('main.py', import.meta.url));

// First a trial of the interpreter's start-up, which `-S` leaves to main.py. If that fails, main.py
// is started once more in the same way, only to pass on the reason.
const START = `main=$1; shift
found=$("$@" -S "$main") && exec "$@" "$main" "$found"
exec "$@" -S "$main" "$found"`;

/** Whether `pythonLaunch` has a server for this command, or a reason to give. This runs nothing. */
export function isPythonTool(context: RunContext, invocation: Invocation): boolean {
  const words = wordsOf(invocation);
  // A known name counts even before its environment is installed.
  return (
    Object.hasOwn(KNOWN_PYTHON_TOOLS, path.basename(invocation.program)) ||
    (parseManagedCommand(words) ?? locate(context, words)) !== undefined
  );
}

export function pythonLaunch(context: RunContext, invocation: Invocation): Launch | Refusal {
  const words = wordsOf(invocation);
  const managed = parseManagedCommand(words);
  if (managed && 'reason' in managed) return managed;
  if (managed && !asksForVariables(managed.words)) return launchBehindManager(context, managed);
  const program = locate(context, words) ?? whyNotFound(context, words[0] ?? '');
  return 'reason' in program ? program : launchOf(context, program, managed !== undefined);
}

function wordsOf({ prefix, program, args }: Invocation): string[] {
  return [...prefix, program, ...args];
}

function launchBehindManager(context: RunContext, managed: ManagedCommand): Launch | Refusal {
  const guess = guessProgram(context, managed);
  if ('reason' in guess) return guess;
  const guessed = { ...context, env: guess.env };
  const program = locate(guessed, managed.words) ?? whyNotFound(guessed, guess.file);
  if ('reason' in program) return program;
  return {
    ...launchOf(guessed, program, false),
    through: (options, run) => runThroughManager(context, managed, options, run),
  };
}

function whyNotFound(context: RunContext, program: string): Refusal {
  const [file, name] = [findExecutable(context, program), path.basename(program)];
  if (!file) return { reason: `${program} was not found; install it, or put its folder on PATH` };
  if (name.startsWith('python')) return { reason: 'Python is kept warm only for `python -m`' };
  if (/^(?:uvx|npx|npm|pnpm|yarn|bunx?|bundle)$/.test(name)) {
    return { reason: `it is started by ${name}; install it in a virtual environment instead` };
  }
  if (isCompiled(file)) {
    return { reason: `${name} is a native program, which has no start-up to save` };
  }
  return {
    reason: `${file} is not a console script as an installer writes it; run the tool from a virtual environment`,
  };
}

function launchOf(context: RunContext, program: PythonProgram, isManager: boolean): Launch {
  const { name, interpreter, script, module, args } = program;
  const [python] = interpreter;
  const environment = prefixOf(python);
  const row = Object.hasOwn(KNOWN_PYTHON_TOOLS, name) ? KNOWN_PYTHON_TOOLS[name] : undefined;
  const version = versionOf(environment, row ? [row.distribution] : [name, module]);
  const known = version ? row : undefined;
  const watch = [python, script ?? python, path.join(environment, 'pyvenv.cfg')];
  return {
    version: version ?? 'unknown',
    command: ['/bin/sh', '-c', START, 'sh', MAIN, ...interpreter],
    setup: {
      ...{ tool: name, script: script ?? python, watch },
      python: {
        ...{ interpreter, module, asModule: !script, isManager, isKnown: known !== undefined },
        ...{ preload: known?.preload ?? [], plugins: known?.plugins ?? [] },
      },
    },
    startupVariables: /^_*(?:PYTHON|PYVENV)/,
    takesOnLocale: true,
    args,
    env: context.env,
    warmUp: { args: [], loadOnly: true },
  };
}

function versionOf(environment: string, names: readonly string[]): string | undefined {
  const distributions = names.map((name) => name.replace(/\..*/, '').replaceAll(/\W/g, '_'));
  return /-([^-/]+)\.dist-info$/.exec(findDistribution(environment, distributions) ?? '')?.[1];
}
