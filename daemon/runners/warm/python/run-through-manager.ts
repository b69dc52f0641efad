// `uv run` and `poetry run`. The manager itself is asked for the variables that it would give the
// tool, so it syncs as it always does, and none of its rules is repeated here.

import { randomBytes } from 'node:crypto';
import path from 'node:path';
import { patchEnvironment, type Environment, type RunContext } from '../../../system/context.js';
import { findExecutable } from '../../../system/executables.js';
import { statOrNothing } from '../../../system/inputs.js';
import { spawn } from '../../../system/process/spawn.js';
import type { Launch } from '../launch.js';
import type { WarmRun, WarmToolOptions, WarmToolResult } from '../result.js';
import type { ManagedCommand } from './managed-command.js';

type RunWarm = Parameters<NonNullable<Launch['through']>>[1];

const SHELL = '/bin/sh';
const PRINT_VARIABLES = 'printf %s "$0"; exec /usr/bin/env -0';
const SET_BY_SHELL = /^(?:PWD|OLDPWD|SHLVL|_)$/;

/** Run the manager up to where it would start the tool, and then the tool by itself. */
export async function runThroughManager(
  context: RunContext,
  { name, prefix, words }: ManagedCommand,
  options: WarmToolOptions,
  run: RunWarm,
): Promise<WarmToolResult> {
  const answer = await askForVariables(context, prefix, options, run);
  if ('ran' in answer) {
    // It failed before it came to the tool, as it would have in a cold run.
    if (answer.ran) options.onOutput?.(Buffer.concat([answer.output, answer.stdout]));
    return answer;
  }
  const { env, messages } = answer;
  const isHere = statOrNothing(env.PWD ?? '')?.ino === statOrNothing(context.cwd)?.ino;
  if (!isHere || !statOrNothing(env.PATH?.split(path.delimiter)[0] ?? '')) {
    return {
      reason: `${name} is set to use another folder or a temporary environment`,
      ran: false,
    };
  }

  if (messages.length > 0) options.onOutput?.(messages);
  const managed = { ...context, env: withoutShellChanges(env, context.env) };
  let result = await run(managed, words, options);
  if (!result.ran) {
    if (messages.length === 0 || !findExecutable(managed, words[0] ?? '')) return result;
    // Run again, the manager would not say what it has just installed.
    result = await runPlainly(managed, words, options);
  }
  const output = Buffer.concat([messages, result.output]);
  if (name === 'poetry') return { ...result, output };
  // uv waits for the tool and reports a signal as a shell does. Its sync may have written files.
  const exitCode = result.exitCode < 0 ? 128 - result.exitCode : result.exitCode;
  return { ran: true, exitCode, output, stdout: result.stdout };
}

/** Whether these words are the ones that `runThroughManager` puts in the tool's place. */
export function asksForVariables(words: readonly string[]): boolean {
  return words[0] === SHELL && words[2] === PRINT_VARIABLES;
}

async function askForVariables(
  context: RunContext,
  prefix: readonly string[],
  { stdio, repoRoot }: WarmToolOptions,
  run: RunWarm,
): Promise<{ env: Environment; messages: Buffer } | WarmToolResult> {
  const marker = randomBytes(12).toString('hex');
  const argv = [...prefix, SHELL, '-c', PRINT_VARIABLES, marker];
  // Poetry is a Python tool too, and slower to start than most.
  const warm = await run(context, argv, { stdio, repoRoot });
  const result = warm.ran ? warm : await runPlainly(context, argv, { stdio, repoRoot });
  const printed = Buffer.concat([result.output, result.stdout]);
  const start = printed.lastIndexOf(marker);
  if (start < 0 && result.exitCode !== 0) return { ...result, written: undefined };
  if (start < 0 || result.exitCode !== 0) {
    return { ran: false, reason: 'the variables that it gives cannot be read with `env -0`' };
  }
  const entries = printed.toString('utf8', start + marker.length).split('\0');
  const pairs = entries.slice(0, -1).map((entry) => entry.split(/=(.*)/s, 2));
  return { env: Object.fromEntries(pairs) as Environment, messages: printed.subarray(0, start) };
}

async function runPlainly(
  context: RunContext,
  argv: readonly string[],
  options: WarmToolOptions,
): Promise<WarmRun> {
  const { exitCode, stdout, stderr } = await spawn(context, argv, options);
  return options.stdio === 'separate'
    ? { ran: true, exitCode, output: stderr, stdout }
    : { ran: true, exitCode, output: stdout, stdout: stderr };
}

// A shell sets some variables, and drops those whose names it cannot spell.
function withoutShellChanges(printed: Environment, given: Environment): Environment {
  const names = Object.keys({ ...printed, ...given }).filter(
    (name) => SET_BY_SHELL.test(name) || !/^[a-z_]\w*$/i.test(name),
  );
  return patchEnvironment(printed, Object.fromEntries(names.map((name) => [name, given[name]])));
}
