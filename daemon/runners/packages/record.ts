// Package managers differ, by version too, in the variables they set, in which `pre` and `post`
// scripts they run, and in what they do with `--`. So the manager itself is asked: it is run once
// with a stand-in for the shell, which prints what it was given.

import path from 'node:path';
import {
  patchEnvironment,
  type Environment,
  type EnvironmentPatch,
  type RunContext,
} from '../../system/context.js';
import { PACKAGE_ROOT } from '../../system/installation.js';
import { spawn } from '../../system/process/spawn.js';
import { quoteWord } from '../shell-words.js';
import type { Refusal } from '../warm/launch.js';
import type { ManagerCall } from './words.js';

/** A shell line that the manager would run. */
export interface RecordedCall {
  cwd: string;
  /** What the manager changes in the caller's variables. */
  variables: EnvironmentPatch;
  line: string;
}

const RECORDER = path.join(PACKAGE_ROOT, 'shim', 'record-call.sh');

/** pnpm 11 reads only the second. */
const AS_SHELL = { npm_config_script_shell: RECORDER, pnpm_config_script_shell: RECORDER };

/** The first two kinds are always set anew, and the shell sets the others. */
export const OVERWRITTEN = /^(?:npm_lifecycle_\w+|npm_config_argv|PWD|OLDPWD|SHLVL|_)$/;
const NOT_THE_MANAGERS = /^(?:p?npm_config_script_shell|HOOKD_RECORD_NODE|PWD|OLDPWD|SHLVL|_)$/;

/** The scripts of a call, in order. The manager must be one that `takesShell`. */
export function recordScripts(
  context: RunContext,
  { prefix, name, args }: ManagerCall,
  terminal: boolean,
): Promise<RecordedCall[] | Refusal> {
  const lineOf = (given: string[]): string => given.at(-1) ?? '';
  return record(context, [...prefix, name, ...args], { terminal, lineOf });
}

/** How `MANAGER exec` starts a program. It uses no shell, so the stand-in takes the program's place. */
export function recordProgram(
  context: RunContext,
  { manager, prefix, name, args }: ManagerCall,
  terminal: boolean,
): Promise<RecordedCall[] | Refusal> {
  const words = manager === 'yarn' ? [prefix[0] ?? '', 'exec'] : prefix;
  const lineOf = (): string => [name, ...args].map(quoteWord).join(' ');
  return record(context, [...words, RECORDER], { terminal, lineOf });
}

/** Whether the stand-in will be used. If not, asking would run the script itself. */
export async function takesShell(context: RunContext, program: string): Promise<boolean> {
  const env = { ...context.env, ...AS_SHELL };
  const { stdout } = await spawn({ ...context, env }, [program, 'config', 'get', 'script-shell']);
  return stdout.includes(RECORDER);
}

async function record(
  context: RunContext,
  argv: readonly string[],
  { terminal, lineOf }: { terminal: boolean; lineOf: (args: string[]) => string },
): Promise<RecordedCall[] | Refusal> {
  const given = Object.fromEntries(
    Object.entries(context.env).filter(([name]) => !OVERWRITTEN.test(name)),
  );
  const env = patchEnvironment(given, { ...AS_SHELL, HOOKD_RECORD_NODE: process.execPath });
  const { exitCode, stdout } = await spawn({ ...context, env, terminal: undefined }, argv, {
    stdio: terminal ? 'pty' : 'merged',
  });
  const calls = [...stdout.toString().matchAll(/^hookd-call (.*)/gm)].map(([, json = '']) => {
    const call = JSON.parse(json) as { cwd: string; env: Environment; args: string[] };
    return { cwd: call.cwd, variables: changes(given, call.env), line: lineOf(call.args) };
  });
  const isUsable = exitCode === 0 && new Set(calls.map(({ cwd }) => cwd)).size === 1;
  return isUsable ? calls : { reason: `${argv[0]} fails, or runs no single package's script` };
}

function changes(before: Environment, after: Environment): EnvironmentPatch {
  // Yarn 1 adds a temporary folder, whose `node` and `yarn` only start the real ones.
  const PATH = after.PATH?.replace(/[^:]*\/yarn--\d+-[\d.]+:/, '');
  const all: EnvironmentPatch = { ...after, PATH };
  const names = Object.keys({ ...before, ...all }).filter(
    (name) => before[name] !== all[name] && !NOT_THE_MANAGERS.test(name),
  );
  return Object.fromEntries(names.map((name) => [name, all[name]]));
}
