// Every run evaluates its configs in a process of its own, so no edit, import or variable can be
// missed. What is saved is the wait for Node: the next run's process is started in advance.

import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import pLimit from 'p-limit';
import type { RepoContext } from '../../git/repository.js';
import { nodeIdentity } from '../../runners/warm/node/launch.js';
import { WarmProcess } from '../../runners/warm/warm-process.js';
import type { EnvironmentPatch } from '../../system/context.js';
import { HookdError } from '../../system/errors.js';
import { findExecutable } from '../../system/executables.js';
import { LIMITS } from '../../system/limits.js';
import { OutputBuffer } from '../../system/process/output-buffer.js';
import type { CodeLoading } from '../model.js';
import type { Question, Reply } from './child/main.js';

interface Answer {
  /** Not 0 if the code threw, or ended the process. */
  exitCode: number;
  /** What it set `process.exitCode` to. */
  wantedExitCode: number;
  value?: unknown;
  output: Buffer;
}

type Child = WarmProcess<Question>;

const CHILD = fileURLToPath(new URL('child/main.js', import.meta.url));
const MOST_SPARES = 4;
const SPARE_MS = 30 * 60_000;

/** By all that decided how each was started. The oldest comes first. */
const spares = new Map<string, { child: Child; timer: NodeJS.Timeout }>();

export class Evaluator {
  readonly #context: RepoContext;
  readonly #child: Child;
  readonly #listeners: (() => void)[] = [];
  /** What the configs have done to their variables so far. */
  variables: EnvironmentPatch = {};
  readonly #inTurn = pLimit(1);

  constructor(context: RepoContext, codeLoading: CodeLoading) {
    const node = findExecutable(context, 'node') ?? process.execPath;
    const identity = nodeIdentity(context, node);
    const start = (): Child =>
      new WarmProcess(context, { command: [node, CHILD], env: context.env, setup: {} });
    const spare = identity === undefined ? undefined : takeSpare(identity);
    this.#context = context;
    this.#child = spare?.alive ? spare : start();
    codeLoading.defer(async () => {
      await this.#child.stop();
      // Not at once: the caller is still waiting for its verdict.
      if (codeLoading.again && identity !== undefined) {
        setTimeout(() => keepSpare(identity, start), 20).unref();
      }
    });
  }

  onVariablesChanged(listener: () => void): void {
    this.#listeners.push(listener);
  }

  /** A config's default export: as `tasks`, with a handle in place of each function. */
  async load(
    { file, name }: { file: string; name: string },
    as: 'tasks' | 'data',
  ): Promise<unknown> {
    const { cwd, env, signal, notify } = this.#context;
    const answer = await this.#ask({ load: file, as, cwd, env }, signal);
    const printed = answer.output.toString().trim();
    // The original tools would go on without it, and so let through what it was to check.
    if (answer.exitCode !== 0) {
      throw new HookdError(`${name} could not be evaluated:\n${printed}`, {
        // UTF-16 has a zero byte beside every ASCII character.
        remedy: fs.readFileSync(file).includes(0)
          ? 'Save it as UTF-8: Node reads no other encoding.'
          : 'Correct it, or install what it imports.',
      });
    }
    if (printed) notify({ level: 'info', message: printed });
    if (answer.wantedExitCode === 0) return answer.value;
    throw new HookdError(`${name} set process.exitCode to ${answer.wantedExitCode}.`);
  }

  /** A function works where the steps do, which for `hookd check` is a copy of the repository. */
  call(handle: number, files: readonly string[], { repo, signal }: RepoContext): Promise<Answer> {
    const cwd = path.join(repo.root, path.relative(this.#context.repo.root, this.#context.cwd));
    const isElsewhere = repo.root !== this.#context.repo.root;
    return this.#ask({ call: handle, files, moveTo: isElsewhere ? cwd : undefined }, signal);
  }

  #ask(question: Question, signal: AbortSignal): Promise<Answer> {
    return this.#inTurn(async () => {
      const printed = new OutputBuffer(LIMITS.outputBytes);
      const { exited, exitCode, value } = await this.#child.serve(question, signal, (chunk) =>
        printed.append(chunk),
      );
      signal.throwIfAborted();
      if (exited) printed.append(Buffer.from("The config's process ended before it answered.\n"));
      const reply = value as Reply | undefined;
      if (reply) this.#setVariables(reply.variables);
      return {
        exitCode: exited ? exitCode || 1 : exitCode,
        wantedExitCode: reply?.exitCode ?? 0,
        value: reply?.result,
        output: printed.toBuffer(),
      };
    });
  }

  #setVariables(changes: Reply['variables']): void {
    // One that has changed back is no longer among the changes.
    const names = Object.keys({ ...this.variables, ...changes });
    this.variables = Object.fromEntries(
      names.map((name) => [
        name,
        name in changes ? (changes[name] ?? undefined) : this.#context.env[name],
      ]),
    );
    for (const listener of this.#listeners) listener();
  }
}

function takeSpare(identity: string): Child | undefined {
  const spare = spares.get(identity);
  spares.delete(identity);
  clearTimeout(spare?.timer);
  return spare?.child;
}

function keepSpare(identity: string, start: () => Child): void {
  if (spares.has(identity)) return;
  const drop = (key: string): void => void takeSpare(key)?.stop();
  spares.set(identity, { child: start(), timer: setTimeout(drop, SPARE_MS, identity).unref() });
  [...spares.keys()].slice(0, -MOST_SPARES).forEach(drop);
}
