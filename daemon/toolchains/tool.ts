import fs from 'node:fs';
import path from 'node:path';
import { patchEnvironment, type Environment, type EnvironmentPatch } from '../system/context.js';
import { isExecutable, prependPath } from '../system/executables.js';
import type { Pin } from './pins.js';
import { toolFacts } from './tools.js';

/** One installed version of a tool. */
export interface Tool {
  name: string;
  version: string;
  /** The real program, past any shim or virtual environment. */
  executable: string;
  /** The folder that puts it on PATH. Absent when it comes first there already. */
  bin?: string;
  /** `PATH`, a version manager's name, or `hookd`. */
  origin: string;
}

export interface Resolution {
  pin: Pin;
  /** Absent when it is not installed, and was not to be fetched. */
  tool?: Tool;
}

// Every step of a run asks with the same variables and the same tools.
const applied = new WeakMap<Environment, { tools: readonly Resolution[]; result: Environment }>();

export function withResolutions(env: Environment, tools: readonly Resolution[]): Environment {
  const last = applied.get(env);
  if (last?.tools === tools) return last.result;
  let result = env;
  for (const { pin, tool } of tools) {
    // A file that only chooses changes nothing while PATH agrees with it.
    if (tool && (pin.installs || tool.bin)) result = withTool(result, tool);
  }
  applied.set(env, { tools, result });
  return result;
}

/** `env` with `tool` first on PATH, and no variable left that would let another version in. */
export function withTool(env: Environment, tool: Tool): Environment {
  const first = tool.bin === undefined ? {} : { PATH: prependPath(env, tool.bin) };
  return patchEnvironment(env, { ...toolVariables(tool, env), ...first });
}

function toolVariables(tool: Tool, env: Environment): EnvironmentPatch {
  const facts = toolFacts(tool.name);
  const names = [tool.name, ...(facts.otherNames ?? [])].map((name) => name.toUpperCase());
  const choosers = names.flatMap((n) => ['PROTO', 'MISE', 'ASDF'].map((m) => `${m}_${n}_VERSION`));
  // An active environment whose own interpreter was the one chosen is not a leak.
  const leaks = (facts.leaks ?? []).filter(
    (name) => tool.bin || !env[name] || !env.PATH?.includes(path.join(env[name], 'bin')),
  );
  return {
    ...Object.fromEntries([...choosers, ...leaks].map((name) => [name, undefined])),
    ...facts.variables?.(tool.executable),
  };
}

/** Link a tool's commands into `folder`, so that it can go on PATH without its neighbours. */
export function linkCommands(name: string, executable: string, folder: string): void {
  fs.mkdirSync(folder, { recursive: true });
  for (const [index, command] of toolFacts(name).commands.entries()) {
    // `python` beside `python3.12` may be any version, and `bunx` is bun by another name.
    const itself = index === 0 || name === 'python' || name === 'bun';
    const target = itself ? executable : path.join(path.dirname(executable), command);
    if (isExecutable(target)) fs.symlinkSync(target, path.join(folder, command));
  }
}
