import path from 'node:path';
import type { Environment, RunContext } from '../../../system/context.js';
import { prependPath } from '../../../system/executables.js';
import { statOrNothing } from '../../../system/inputs.js';
import { likeliestBehindPythonManager } from '../../tools/identity/candidates.js';
import { isRealWrapper } from '../../tools/identity/index.js';
import { prefixOf } from '../../tools/identity/python.js';
import type { Refusal } from '../launch.js';

/** A command behind `uv run` or `poetry run`. */
export interface ManagedCommand {
  name: 'uv' | 'poetry';
  /** The manager's own words. */
  prefix: readonly string[];
  /** What it runs. */
  words: readonly string[];
}

// With these, uv runs the command here, and in an environment that is still there afterwards.
const UV_SWITCH =
  /^(?:-q+|--(?:frozen|locked|no-sync|offline|quiet|active|(?:no-|only-)?dev|(?:in)?exact|all-(?:extras|groups|packages)|no-(?:default-groups|progress|env-file|editable)))$/;
const UV_OPTION =
  /^(?:-p|--(?:(?:no-|only-)?group|(?:no-)?extra|package|project|python|env-file))$/;

/** Undefined for any other command. This goes by the words alone. */
export function parseManagedCommand(argv: readonly string[]): ManagedCommand | Refusal | undefined {
  const name = path.basename(argv[0] ?? '');
  if (name === 'poetry' && argv[1] === 'run') {
    const words = argv.slice(2);
    if (words[0]?.startsWith('-') || words.includes('--')) {
      return { reason: 'Poetry is given options or `--` after `run`; leave those out' };
    }
    return { name, prefix: argv.slice(0, 2), words };
  }
  const run = skipUvFlags(argv, 1);
  if (name !== 'uv' || argv[run] !== 'run') return undefined;
  const end = skipUvFlags(argv, run + 1);
  const [prefix, [first = '', ...rest]] = [argv.slice(0, end), argv.slice(end)];
  if (first === '--') return { name, prefix, words: rest };
  if (/^(?:-m|--module)$/.test(first)) return { name, prefix, words: ['python', '-m', ...rest] };
  if (!first.startsWith('-')) return { name, prefix, words: [first, ...rest] };
  return { reason: `uv run is given ${first}; without it, a tool of the project is kept warm` };
}

/**
 * The file that the manager will probably run, and about the variables that it will give.
 * That is good enough to warm up, for which the manager must not be run: it would sync.
 */
export function guessProgram(
  context: RunContext,
  { name, prefix, words: [program = ''] }: ManagedCommand,
): { file: string; env: Environment } | Refusal {
  if (!isRealWrapper(context, prefix[0] ?? '')) {
    return { reason: `the ${name} on PATH is missing, or is a script that stands in for it` };
  }
  // uv takes a file for a script, and a folder for a package.
  const local = path.resolve(context.cwd, program);
  if (/\/|\.pyw?$/.test(program) || statOrNothing(path.join(local, '__main__.py'))) {
    return { reason: `${program} is the project's own code, which is never loaded ahead` };
  }
  const file = likeliestBehindPythonManager(context, name, program);
  if (!file) {
    return {
      reason: `${program} is not installed in the project's environment yet, or is its own`,
    };
  }
  const PATH = prependPath(context.env, path.dirname(file));
  return { file, env: { ...context.env, PATH, VIRTUAL_ENV: prefixOf(file) } };
}

function skipUvFlags(argv: readonly string[], index: number): number {
  const word = argv[index] ?? '';
  if (UV_OPTION.test(word)) return skipUvFlags(argv, index + 2);
  const isWhole = UV_SWITCH.test(word) || UV_OPTION.test(word.replace(/=.*/s, ''));
  return isWhole ? skipUvFlags(argv, index + 1) : index;
}
