import type { RunContext } from '../../system/context.js';
import { managerCallOf } from '../packages/words.js';
import { mayBeWarm } from '../warm/command.js';
import { isSystemProgram, whyNeverWarm } from './cold-reason.js';
import { callsIn, scriptOf, withPrefix, type ShellScript } from './find.js';
import { CALL_SCRIPT, prefixForRun, prefixForStep } from './prefix.js';
import { isRunAll, redirectRunAll } from './run-all.js';

/** For a step whose scripts may start a run of their own. */
export interface NestedRuns {
  root: string;
  isCall(words: readonly string[], cwd: string): boolean;
}

export interface Redirected {
  argv: readonly string[];
  /** Why the programs that are not handed back run cold. */
  coldReasons: string[];
}

/** Scripts that call each other are looked into only this far. */
const DEEPEST = 3;

/** The same command, in which a shell script hands back to hookd whatever it may serve. */
export function redirectCalls(
  context: RunContext,
  argv: readonly string[],
  token: string,
  runs: NestedRuns | undefined,
): Redirected {
  const runAll = redirectRunAll(context, argv, prefixForStep(token));
  if (runAll) return { argv: runAll, coldReasons: [] };
  const found = scriptOf(context, argv);
  if (!found) return { argv, coldReasons: [whyNeverWarm(context, argv)] };
  const script = runs ? redirectRuns(found, context.cwd, runs) : found;

  const calls = callsIn(textOf(script)).filter(({ words }) => words[1] !== CALL_SCRIPT);
  const served = calls.filter(({ words }) => mayBeServed(context, words, runs));
  const coldReasons = calls
    .filter((call) => !served.includes(call) && !isSystemProgram(context, call.words[0] ?? ''))
    .map(({ words }) => whyNeverWarm(context, words));
  if (served.length === 0 && script === found) {
    return {
      argv,
      coldReasons: coldReasons.length > 0 ? coldReasons : [whyNeverWarm(context, argv)],
    };
  }
  return { argv: withPrefix(script, served, prefixForStep(token)).argv, coldReasons };
}

/** Whether a command is a warm tool or a package manager's, or a script that calls one. This runs nothing. */
export function mayBeServed(
  context: RunContext,
  words: readonly string[],
  runs?: NestedRuns,
  depth = 0,
): boolean {
  if (managerCallOf(words) || isRunAll(words) || mayBeWarm(context, words)) return true;
  if (runs?.isCall(words, context.cwd)) return true;
  const isServed = (inner: string[]): boolean => mayBeServed(context, inner, runs, depth + 1);
  return depth < DEEPEST && commandsIn(context, words).some(isServed);
}

/** The commands of a shell script, as far as they can be told without running it. */
export function commandsIn(context: RunContext, argv: readonly string[]): string[][] {
  const script = scriptOf(context, argv);
  return script ? callsIn(textOf(script)).map(({ words }) => words) : [];
}

function redirectRuns(script: ShellScript, cwd: string, runs: NestedRuns): ShellScript {
  const calls = callsIn(textOf(script))
    .filter(({ words }) => runs.isCall(words, cwd))
    .map((call) => ({ ...call, mayBeFunction: false }));
  return calls.length > 0 ? withPrefix(script, calls, prefixForRun(runs.root)) : script;
}

function textOf({ argv, at }: ShellScript): string {
  return argv[at] ?? '';
}
