// The one model that every config format ends in. Formats differ in policy, and the model carries
// that policy as data: nothing past the readers asks which format a step came from.

import type { EventDetails } from '../../api-schema/runs.js';
import { ANY_FILE, type FileFilter, type Pattern } from '../files/filter.js';
import type { RepoContext } from '../git/repository.js';
import type { EnvironmentSpec } from '../languages/spec.js';
import type { EnvironmentPatch } from '../system/context.js';

export type { EventDetails };

/** A repository's config, parsed and validated. Loading clones only files that it extends. */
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
  /** The same by name, read from git's arguments or given as flags. */
  details: EventDetails;
  /** Git itself fired the event. */
  fired?: boolean;
  /** `hookd check` or `hookd fix`. A format with commands of its own for these gives those. */
  mode?: 'check' | 'fix';
  /** Without this, `plan` must not execute a config that is itself a program. */
  permit?: Permit;
}

/** Leave to execute a config's own code, given by a run, and by pre-warming as trust allows. */
export interface Permit {
  granted(): Promise<boolean>;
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

export interface Policy {
  /** Whether steps that run on staged files see only what is staged. */
  hideUnstaged: boolean;
  /** Only files that are partly staged are hidden: unstaged changes to others stay in view. */
  hideOnlyPartial?: boolean;
  /** A run on staged files is refused while any of these has unstaged changes. */
  mustBeStaged: readonly string[];
  /** A merge is like any commit: unmerged paths refuse nothing, and all staged files count. */
  plainMerges?: boolean;
  /** pre-push runs once, on the files of all refs, even if nothing is pushed. Default: per ref. */
  pushOnce?: boolean;
  /** The folders of nested configs. Started inside one, a run keeps to it and those below. */
  projects?: readonly string[];
  /** With no stage given, hooks that are named are looked for here if pre-commit has none of them. */
  fallbackStage?: string;
  /** The run fails if staging the fixes leaves nothing to commit. */
  refuseEmpty?: boolean;
  /** Groups chosen with no stage are those of pre-commit. Default: of every stage. */
  groupsWithinStage?: boolean;
  /** The run fails if any step changed a tracked file, even one whose fix is staged. */
  failOnChanges?: boolean;
  /** When the run fails, show what the steps changed. */
  showDiff?: boolean;
  /** Print only what failed. */
  quiet: boolean;
  /** Steps that end this way are left out of the report, unless the caller says otherwise. */
  hide?: readonly ('passed' | 'failed' | 'skipped')[];
  /** Called when a run has its verdict and unstaged work is back, unless it was cut short. */
  conclude?: (context: RepoContext, timings: Timings) => Promise<void>;
}

export interface Timings {
  totalMs: number;
  /** By key, for the steps that ran. */
  stepMs: ReadonlyMap<string, number>;
}

export interface Step {
  /** Unique in its plan, which `id` need not be. */
  key: string;
  id: string;
  name: string;
  description?: string;
  /** Further names that select or skip it. */
  aliases: readonly string[];
  groups: readonly string[];
  /** The events it runs for. */
  events: readonly string[];
  /** The folder of the nested config that defines it; empty for the repository's own. */
  project: string;

  /** Where it runs, relative to the root. It gets only files below this, named from here. */
  dir: string;
  /** Its files, named from the root, in place of the event's. Files the caller names still win. */
  source?: (context: RepoContext) => Promise<readonly string[]>;
  filter: FileFilter;
  /** Run even when no file matches. */
  alwaysRun: boolean;
  /** It is also given the names of deleted files. */
  includeDeleted?: boolean;
  /** Set when it is not to run: the reason for the report, which may be empty. */
  skip?: string;
  /** Asked just before it runs, for what earlier steps may change. Not for steps with an environment. */
  onTurn?: (turn: Turn) => Promise<Decision>;

  action: Action;
  env: EnvironmentPatch;
  /** Left out, it is looked up in the table of known tools. */
  effect?: Effect;
  /** It needs the caller's terminal. */
  interactive: boolean;
  timeoutMs?: number;
  /** False keeps its tool from being kept warm. */
  resident: boolean;
  /** Passes are remembered by file content, until one of these files (or globs) changes. */
  cache?: { inputs: readonly string[] };

  /**
   * Set if its command hands work back to hookd (see shim/call.sh), as a run that may hide and
   * stage for itself. When every step is asked for, it lists those of that run, for warming.
   */
  nested?: readonly Step[];

  /** Keys of steps that come first. It may overlap those that provably cannot affect it. */
  after: readonly string[];
  /** It overlaps none of those, whatever their effects. */
  waits?: boolean;
  /** It overlaps no step at all. */
  alone?: boolean;
  /** Keys of steps that must have ended without failing, or it is skipped. */
  needs: readonly string[];
  /** If it fails, no step that comes `after` it is started. */
  failFast: boolean;
  /**
   * What follows when it changes a tracked file. With `stage`, changes to files of the commit
   * are staged, and a step that fixed files and failed is run once more for its verdict.
   * `stage-given` stages, if it passes, changes to files given to such steps, and allows others.
   */
  onChange: 'fail' | 'stage' | 'stage-given' | 'allow';
  /** With `stage-given`: stage what it writes that matches these, new files too, and not its own. */
  stageOnly?: readonly Pattern[];
  /** Of the steps that share this name, none has its fixes staged if any fails. */
  stagingUnit?: string;
  /** A failure is reported and does not fail the run. */
  warnOnly: boolean;

  /** Shown after its output when it fails. */
  failureMessage?: string;
  /** Show its output even when it passes. */
  verbose: boolean;
  /** The same without the details, and so nothing at all if it printed nothing. */
  showOutput?: boolean;
  /** Its output is printed as it comes. */
  follow?: boolean;
  /** Ending this way leaves it out of the report, unless that is verbose or it changed files. */
  hide?: readonly ('passed' | 'skipped')[];
  /** Where to append its output whenever that is shown. */
  logFile?: string;
  /** The keys it was made from, as its format spells them. */
  settings?: Settings;
}

export interface Turn {
  /** At the root, and without the step's variables. */
  context: RepoContext;
  /** The step's files so far, and whether they are ones that the caller named. */
  files: readonly string[];
  named: boolean;
  /** Of paths named from the root, those that the step's filter accepts, named from its `dir`. */
  select(paths: readonly string[]): Promise<string[]>;
}

/** What is left out stays as the step has it. */
export interface Decision {
  skip?: string;
  files?: readonly string[];
  action?: Action;
}

/** For display only: a config's keys once merged, each with the `file:line` that set it. */
export type Settings = Readonly<Record<string, { value: unknown; from: string }>>;

/** `reads` changes no tracked file; `writes` changes only files it was given. */
export type Effect = 'reads' | 'writes' | 'unknown';

export type Action = BuiltinAction | ProgramAction | FunctionAction;

export interface BuiltinAction {
  kind: 'builtin';
  id: string;
  args: readonly string[];
  /** For a stand-in: the hook it stands for, to run on input the built-in cannot vouch for. */
  original?: (context: RepoContext) => Promise<ProgramAction>;
}

/** Runs `entry`, then `args`, then file names, with no shell. */
export interface ProgramAction {
  kind: 'program';
  entry: readonly string[];
  args: readonly string[];
  environment?: EnvironmentSpec;
  /** Whether file names are appended, or the most to append to one command. */
  passFiles: boolean | number;
  /** File names are given as absolute paths. */
  absolute?: boolean;
  /** Never run two commands of this step at once. */
  serial: boolean;
  /**
   * The whole command for a batch of files, where they do not simply come last. `entry` and
   * `args` then say what it is without them. shell-line.ts fills in a shell line safely.
   */
  template?: (files: readonly string[]) => readonly string[];
  stdin?: Uint8Array;
}

/**
 * Work that a reader directs itself: a check of its own config, or commands that are known only
 * once the files are. Unless its step has an `effect`, it is taken to change no file.
 */
export interface FunctionAction {
  kind: 'function';
  /** Commands that it is likely to execute: to warm their tools, and to see if they need a terminal. */
  programs?: readonly ProgramAction[];
  run(
    context: RepoContext,
    files: readonly string[],
    execute: Execute,
  ): Promise<{ exitCode: number; output: string | Uint8Array; skip?: string }>;
}

/** Run an action as part of a step: batched, warm where it can be, and within the job limit. */
export type Execute = (
  action: ProgramAction | BuiltinAction,
  options?: {
    /** Default: the step's. Named from `dir`. */
    files?: readonly string[];
    /** Default: the step's. Relative to the root. */
    dir?: string;
    /** On top of the step's. */
    env?: EnvironmentPatch;
    /** Also give a program's standard output apart, with no colour. */
    capture?: boolean;
  },
) => Promise<{ exitCode: number; output: Buffer; stdout?: Buffer }>;

/** For a manager that only starts commands: what they see, change and stage is their own affair. */
export const HANDS_OFF: Policy = {
  hideUnstaged: false,
  mustBeStaged: [],
  plainMerges: true,
  pushOnce: true,
  quiet: false,
};

/** A step with every policy at its plainest, for readers to build on. */
export function makeStep(fields: Pick<Step, 'key' | 'id' | 'action'> & Partial<Step>): Step {
  return {
    name: fields.id,
    aliases: [],
    groups: [],
    events: [],
    project: '',
    dir: '',
    filter: ANY_FILE,
    alwaysRun: false,
    env: {},
    interactive: false,
    resident: true,
    after: [],
    needs: [],
    failFast: false,
    onChange: 'fail',
    warnOnly: false,
    verbose: false,
    ...fields,
  };
}
