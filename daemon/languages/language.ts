import type { Environment, EnvironmentPatch, RunContext } from '../system/context.js';
import type { Installation } from './installation.js';

/** All that hookd needs to know of a hook language. */
export interface Language {
  /** Whether `additional_dependencies` means anything. */
  takesDependencies: boolean;
  /** The tool that `language_version` chooses. Without one, the language takes no version. */
  toolchain?: string;
  /** Fill the environment's folder. Without this, the language has no environment. */
  install?(installation: Installation): Promise<void>;
  /** Folders of the environment that go first on PATH. `bin` unless given. */
  bin?: readonly string[];
  /** Further variables, set while installing and while a hook runs. */
  variables?(place: Place, env: Environment): EnvironmentPatch;
  /** The command that runs a hook, where that is not just its entry and arguments. */
  command?(invocation: Invocation): string[] | Promise<string[]>;
}

export interface Place {
  /** The environment; empty for a language that has none. */
  folder: string;
  /** The hook repository's files. Absent for a hook defined in the project itself. */
  source?: string;
  /** Whatever `install` noted down. */
  notes: Record<string, string>;
}

export interface Invocation extends Place {
  context: RunContext;
  entry: readonly string[];
  args: readonly string[];
}
