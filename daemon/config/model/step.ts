import { ANY_FILE, type FileFilter, type Pattern } from '../../files/filter.js';
import type { RepoContext } from '../../git/repository.js';
import type { EnvironmentPatch } from '../../system/context.js';
import type { Action } from './action.js';

/** One hook, job or command of a config. */
export interface Step {
  // What it is called and chosen by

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
  /** The keys it was made from, as its format spells them. */
  settings?: Settings;

  // Whether it runs, and on which files

  /** Where it runs, relative to the root. It gets only files below this, named from here. */
  dir: string;
  /** Its files, named from the root, in place of the event's. Files the caller names still win. */
  source?: (context: RepoContext) => Promise<readonly string[]>;
  filter: FileFilter;
  /** It is also given the names of deleted files. */
  includeDeleted?: boolean;
  /** Run even when no file matches. */
  alwaysRun: boolean;
  /** Set when it is not to run: the reason for the report, which may be empty. */
  skip?: string;
  /** Asked just before it runs, for what earlier steps may change. Not for steps with an environment. */
  onTurn?: (turn: Turn) => Promise<Decision>;

  // How it runs

  action: Action;
  env: EnvironmentPatch;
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
  /** With `nested`: whether a command that its script reaches starts such a run. */
  startsRun?: (words: readonly string[], cwd: string) => boolean;

  // Its place among other steps

  /** What it does to the work tree. Left out, it is looked up in the table of known tools. */
  effect?: Effect;
  /** Keys of steps that come first. It may overlap those that provably cannot affect it. */
  after: readonly string[];
  /** It overlaps none of the steps it comes `after`, whatever their effects. */
  waits?: boolean;
  /** It overlaps no step at all. */
  alone?: boolean;
  /** Keys of steps that must have ended without failing, or it is skipped. */
  needs: readonly string[];
  /** If it fails, no step that comes `after` it is started. */
  failFast: boolean;

  // Its verdict and its fixes

  /** A failure is reported and does not fail the run. */
  warnOnly: boolean;
  /**
   * What follows when it changes a tracked file. With `stage`, changes to files of the commit
   * are staged, and a step that fixed files and failed is run once more for its verdict.
   * `stage-given` stages, if it passes, changes to files given to such steps, and allows others.
   */
  onChange: 'fail' | 'stage' | 'stage-given' | 'allow';
  /** With `stage-given`: also stage its changes to tracked files that no step was given. */
  stagesOthers?: boolean;
  /** With `stage-given`: stage what it writes that matches these, new files too, and not its own. */
  stageOnly?: readonly Pattern[];
  /** If any of the steps that share this name fails, the changes of all of them are undone. */
  stagingUnit?: string;

  // Its report

  /** Shown after its output when it fails. */
  failureMessage?: string;
  /** Output that shows it has left part of its work out, with what to say then. It fails the step. */
  failsOnOutput?: { pattern: RegExp; message: string };
  /** Show its output even when it passes. */
  verbose: boolean;
  /** As `verbose` without the details, and so nothing at all if it printed nothing. */
  showOutput?: boolean;
  /** Its output is printed as it comes. */
  follow?: boolean;
  /** Ending this way leaves it out of the report, unless that is verbose or it changed files. */
  hide?: readonly ('passed' | 'skipped')[];
  /** Where to append its output when it fails or is verbose. Relative to its `dir`. */
  logFile?: string;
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
