// The program that evaluates JavaScript configs for one run. It runs on the project's Node, imports
// no dependency, and loads nothing of the project until it is asked to.

import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import type { FunctionHandle } from '../../../../api-schema/config/lint-staged.js';
import { Channel } from '../../../runners/warm/node/child/channel.js';
import type { Environment } from '../../../system/context.js';

export type Question =
  | { load: string; as: 'tasks' | 'data'; cwd: string; env: Environment }
  | { call: number; files: readonly string[]; moveTo?: string };

/** What a load or a call gave, and how all of them so far have changed the variables. */
export interface Reply {
  result?: unknown;
  /** `null` for one that was deleted. */
  variables: Record<string, string | null>;
  /** What it set `process.exitCode` to, with which lint-staged would end. */
  exitCode: number;
}

type Callable = (...args: unknown[]) => unknown;

const channel = new Channel();
const { marker } = channel.receive<{ marker: string }>();
const functions: ((files: readonly string[]) => unknown)[] = [];
let callerVariables: Environment | undefined;

for (;;) {
  const question = channel.receive<Question>();
  let reply;
  try {
    const result = await answer(question);
    const exitCode = Number(process.exitCode ?? 0);
    reply = { exitCode: 0, value: { result, variables: changes(), exitCode } satisfies Reply };
  } catch (error) {
    console.error(describe(error));
    reply = { exitCode: 1 };
  }
  process.exitCode = 0;
  await Promise.all(
    [process.stdout, process.stderr].map(
      (stream) => new Promise((flushed) => stream.write('', flushed)),
    ),
  );
  channel.send(marker, { type: 'done', memoryBytes: 0, ...reply });
}

async function answer(question: Question): Promise<unknown> {
  if ('call' in question) {
    if (question.moveTo) process.chdir(question.moveTo);
    return functions[question.call]?.(question.files);
  }
  if (!callerVariables) becomeCaller(question.cwd, question.env);
  const exported = (await import(pathToFileURL(question.load).href)) as { default: unknown };
  const config: unknown = await exported.default;
  if (question.as === 'data') return config ?? { ...exported };
  if (typeof config === 'function') return { '*': toData(config) };
  if (!config || typeof config !== 'object') return config;
  return Object.fromEntries(Object.entries(config).map(([glob, tasks]) => [glob, toData(tasks)]));
}

// It may have been started before the run, by an earlier caller.
function becomeCaller(cwd: string, variables: Environment): void {
  callerVariables = variables;
  process.chdir(cwd);
  const { env } = process;
  for (const name in env) if (!(name in variables)) Reflect.deleteProperty(env, name);
  Object.assign(env, variables);
}

function changes(): Reply['variables'] {
  const { env } = process;
  const names = Object.keys({ ...callerVariables, ...env });
  return Object.fromEntries(
    names.flatMap((name) =>
      env[name] === callerVariables?.[name] ? [] : [[name, env[name] ?? null]],
    ),
  );
}

function toData(tasks: unknown): unknown {
  if (Array.isArray(tasks)) return tasks.map(toData);
  if (typeof tasks === 'function') return keep(tasks as Callable, tasks.name);
  if (typeof tasks === 'string') return tasks;
  const { title, task } = (tasks ?? {}) as { title?: unknown; task?: Callable };
  if (typeof title !== 'string' || typeof task !== 'function') return null;
  return {
    ...keep(async (files) => void (await task.call(tasks, files, { log: console.log })), ''),
    title,
  };
}

function keep(run: Callable, name: string): FunctionHandle {
  return { handle: functions.push(run) - 1, name };
}

/** The error without the frames of Node and of this file. */
function describe(error: unknown): string {
  const text = error instanceof Error ? (error.stack ?? error.message) : inspect(error);
  const isOurs = (line: string): boolean =>
    /^\s+at /.test(line) && (line.includes('node:') || line.includes(import.meta.url));
  return text
    .split('\n')
    .filter((line) => !isOurs(line))
    .join('\n');
}
