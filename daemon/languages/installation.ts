import fs from 'node:fs';
import path from 'node:path';
import {
  patchEnvironment,
  type EnvironmentPatch,
  type RunContext,
  type Environment,
} from '../system/context.js';
import { errorMessage, HookdError, isMissing } from '../system/errors.js';
import { findExecutable } from '../system/executables.js';
import type { Tool } from '../toolchains/tool.js';
import { runInstaller } from '../toolchains/run-installer.js';
import type { HookEnvironment } from './hook-environment.js';

/** Gives the variables of a program that runs in an environment of this language. */
type Activate = (environment: HookEnvironment, caller: Environment) => Environment;

/** What a language's `install` works with. */
export class Installation implements HookEnvironment {
  readonly notes: Record<string, string> = {};
  /** The environment is built again when one of these files changes or goes. */
  readonly vitalFiles = new Set<string>();
  readonly folder: string;
  /** A copy of the hook repository that builds may write to. */
  readonly source: string | undefined;
  readonly tool: Tool | undefined;
  readonly dependencies: readonly string[];
  readonly #activate: Activate;
  readonly #context: RunContext;

  constructor(
    context: RunContext,
    activate: Activate,
    fields: Omit<HookEnvironment, 'notes'> & { dependencies: readonly string[] },
  ) {
    this.#context = context;
    this.#activate = activate;
    this.tool = fields.tool;
    this.folder = fields.folder;
    this.source = fields.source;
    this.dependencies = fields.dependencies;
  }

  /** The language's toolchain, at the version asked for. */
  get toolchain(): Tool {
    if (!this.tool) throw new Error('This language names no toolchain.');
    return this.tool;
  }

  /** In the hook repository, or else the environment's folder, with the environment active. */
  get context(): RunContext {
    const cwd = this.source ?? this.folder;
    const env = this.#activate(this, { ...this.#context.env, PWD: cwd });
    return { ...this.#context, cwd, env };
  }

  /** A path inside the environment. */
  path(...names: string[]): string {
    return path.join(this.folder, ...names);
  }

  /** The names at the top of the hook repository that end this way. */
  sourceFiles(ending: string): string[] {
    const names = this.source ? fs.readdirSync(this.source) : [];
    return names.filter((name) => name.endsWith(ending)).sort();
  }

  sourceHas(name: string): boolean {
    return this.source !== undefined && fs.existsSync(path.join(this.source, name));
  }

  /** A file of the hook repository that the language cannot do without. */
  readSource<Content>(name: string, parse: (text: string) => Content): Content {
    try {
      return parse(fs.readFileSync(this.path('source', name), 'utf8'));
    } catch (error) {
      const problem = isMissing(error) ? 'is missing.' : `is invalid: ${errorMessage(error)}`;
      throw new HookdError(`the hook repository's ${name} ${problem}`, {
        remedy: "Check the hook's `language`, or choose another `rev`.",
        cause: error,
      });
    }
  }

  /** The path of the first of `programs` that is installed. `product` is what provides it. */
  require(product: string, ...programs: string[]): string {
    return requireProgram(this.context, product, programs);
  }

  /** Like `require`, for a program that the hook runs on: upgrading it rebuilds the environment. */
  runOn(product: string, program: string): string {
    const found = this.require(product, program);
    this.vitalFiles.add(found);
    return found;
  }

  /** Run a command that must succeed, and return its stdout. */
  run(
    argv: readonly string[],
    options: { cwd?: string; env?: EnvironmentPatch } = {},
  ): Promise<string> {
    const { context } = this;
    const cwd = options.cwd ?? context.cwd;
    const env = patchEnvironment(context.env, { PWD: cwd, ...options.env });
    return runInstaller({ ...context, cwd, env }, argv);
  }
}

export function requireProgram(
  context: RunContext,
  product: string,
  programs: readonly string[],
): string {
  const found = programs.map((name) => findExecutable(context, name)).find(Boolean);
  if (found) return found;
  const names = programs.map((name) => `\`${name}\``).join(' or ');
  throw new HookdError(`${names} was not found.`, {
    remedy: `Install ${product}, and put it on PATH.`,
  });
}
