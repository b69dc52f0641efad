import type { EventDetails } from '../../../api-schema/runs.js';
import type { RepoContext } from '../../git/repository.js';
import type { Policy } from './policy.js';
import type { Settings, Step } from './step.js';

export type { EventDetails };

/** A repository's config, parsed and validated. Loading it clones only what it extends. */
export interface Config {
  /** For display only. */
  format: string;
  /** The file that owns the repository, relative to its root. */
  path: string;
  /** Other configs that are present and not used. */
  ignored: readonly string[];
  warnings: readonly string[];
  /** The git events that `hookd install` gives a shim. */
  events: readonly string[];
  /** Further events, each with the file whose arrival is to start it without another install. */
  dormant?: Readonly<Record<string, string>>;
  /** Every id and alias, if known without a plan: to catch mistyped ones, and for completion. */
  ids?: readonly string[];
  /** Its top-level keys, overlays included. */
  settings?: Settings;
  /** The steps for one event. May clone hook repositories; runs none of their code. */
  plan(context: RepoContext, trigger: Trigger): Promise<Plan>;
  /** The tests that it declares for its own steps. */
  tests?(context: RepoContext): Promise<StepTest[]>;
}

export interface StepTest {
  step: string;
  name: string;
  run(): Promise<StepTestResult>;
}

export interface StepTestResult {
  /** None if it passed. */
  problems: readonly string[];
  output: string;
}

/** What set a run off: a git event, or a command that stands for one. */
export interface Trigger {
  /** A git hook name, `manual`, or a name of the config's own. `*` asks for every step. */
  event: string;
  /** The arguments and standard input that git gave the hook. */
  args: readonly string[];
  stdin?: Uint8Array;
  /** Where git did not fire it: the caller's own input, which is read only if a step asks. */
  readStdin?: () => Promise<Uint8Array | undefined>;
  /** What `args` say, by name: read from git's arguments, or given as flags. */
  details: EventDetails;
  /** Git itself fired the event. */
  fired?: boolean;
  /** `hookd check` or `hookd fix`. A format with commands of its own for these gives those. */
  mode?: 'check' | 'fix';
  /** The flags of `hookd run` that a format has more to do for than the engine does for all. */
  flags?: { force?: boolean; stageFixes?: boolean };
  /** False for a step that will not run, which `plan` need then fetch nothing for. */
  wants?: (step: Pick<Step, 'id' | 'aliases' | 'project'>) => boolean;
  /** Without this, `plan` must not execute a config that is itself a program. */
  codeLoading?: CodeLoading;
}

/** Says whether a config's own code may be executed: always in a run, and in pre-warming if it is trusted. */
export interface CodeLoading {
  isAllowed(): Promise<boolean>;
  /** Have this called once the plan's steps are done with. */
  defer(cleanUp: () => Promise<void>): void;
  /** This process will serve further runs, so it pays to get ready for one. */
  again: boolean;
}

export interface Plan {
  /** In the order they are reported. */
  steps: readonly Step[];
  policy: Policy;
}
