import type { RepoContext } from '../../git/repository.js';

/** What a format decides for a whole run. */
export interface Policy {
  // Which steps run, and on what

  /** The folders of nested configs. Started inside one, a run keeps to it and those below. */
  projects?: readonly string[];
  /** With no stage given, where to look for named hooks if the pre-commit stage has none of them. */
  fallbackStage?: string;
  /** A name that is both a stage's and a pre-commit step's means the stage. Default: the step. */
  stageNamesWin?: boolean;
  /** Groups chosen with no stage are those of the pre-commit stage. Default: of every stage. */
  groupsWithinStage?: boolean;
  /** How the globs of `hookd run --exclude` are read. Default: as lefthook reads them. */
  globDialect?: 'gobwas' | 'doublestar';
  /** A merge is like any commit: unmerged paths refuse nothing, and all staged files count. */
  plainMerges?: boolean;
  /** pre-push steps that are not given the pushed files run once, even if nothing is pushed. Default: per ref. */
  pushOnce?: boolean;
  /** With `pushOnce`: steps run in the work tree even if what is pushed is not checked out. */
  pushInPlace?: boolean;

  // Unstaged work

  /** Whether steps that run on staged files see only what is staged. */
  hideUnstaged: boolean;
  /** Only files that are partly staged are hidden: unstaged changes to others stay in view. */
  hideOnlyPartial?: boolean;
  /** A run on staged files is refused while any of these has unstaged changes. */
  mustBeStaged: readonly string[];

  // The verdict

  /** The run fails if staging the fixes leaves nothing to commit. */
  refuseEmpty?: boolean;
  /** The run fails if any step changed a tracked file, even one whose fix is staged. */
  failOnChanges?: boolean;
  /** The run fails if this view of the tree is not the same after the last step as before the first. */
  mustNotChange?: (context: RepoContext) => Promise<TreeView>;

  // The report

  /** Print only what failed. */
  quiet: boolean;
  /** Steps that end this way are left out of the report, unless the caller says otherwise. */
  hide?: readonly ('passed' | 'failed' | 'skipped')[];
  /** When the run fails, show what the steps changed. */
  showDiff?: boolean;
  /** Called when a run has its verdict and unstaged work is back, unless it was cut short. */
  conclude?: (context: RepoContext, timings: Timings) => Promise<void>;
}

/** By path, a text that changes when the path does. */
export type TreeView = ReadonlyMap<string, string>;

export interface Timings {
  totalMs: number;
  /** By key, for the steps that ran. */
  stepMs: ReadonlyMap<string, number>;
}

/** For a manager that only starts commands: what they see, change and stage is their own affair. */
export const HANDS_OFF: Policy = {
  hideUnstaged: false,
  mustBeStaged: [],
  plainMerges: true,
  pushOnce: true,
  pushInPlace: true,
  quiet: false,
};
