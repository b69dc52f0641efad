import type { Environment, EnvironmentPatch, RunContext } from '../system/context.js';
import type { HookEnvironment } from './hook-environment.js';
import type { Installation } from './installation.js';
import type { EnvironmentSpec } from './spec.js';

/** All that hookd needs to know of a hook language. */
export interface Language {
  /** Whether `additional_dependencies` means anything. */
  takesDependencies: boolean;
  /** The tool that `language_version` chooses. Without one, the language takes no version. */
  toolchain?: string;
  /** What it builds runs without the toolchain, which is then on PATH only if a version is given. */
  compiled?: boolean;
  /** The versions that the hook repository at `source` says it works with. */
  versionsFor?(source: string): string | undefined;
  /** Complete a spec from the project's own files. Called on every run. */
  refine?(spec: EnvironmentSpec, context: RunContext): EnvironmentSpec;
  /** Fill the environment's folder. Without this, the language has no environment. */
  install?(installation: Installation): Promise<void>;
  /** Folders of the environment that go first on PATH. `bin` unless given. */
  bin?: readonly string[];
  /** Further variables, set while installing and while a hook runs. */
  variables?(place: HookEnvironment, env: Environment): EnvironmentPatch;
  /** The command that runs a hook, where that is not just its entry and arguments. */
  command?(invocation: Invocation): string[] | Promise<string[]>;
}

/** What a hook in a container would otherwise not get from its caller. */
export interface Passed {
  /** The names of the variables that the config sets for it. */
  variables?: readonly string[];
  /** Whether its output goes to a terminal. */
  terminal?: boolean;
}

export interface Invocation extends HookEnvironment, Passed {
  context: RunContext;
  entry: readonly string[];
  args: readonly string[];
}
