// Where a round's steps run: in the user's work tree (in-place/) or in a copy of it (snapshot/).
import type { RepoContext } from '../git/repository.js';

export interface Workspace {
  /** Steps start from this context. Its `repo.root` is the folder that they work in. */
  readonly context: RepoContext;
  /** What steps change here never reaches the user's files. */
  readonly discardsChanges: boolean;
  /** Run a step that may write, and find which files it modified. */
  watch<Result extends Writes>(
    writer: Writer,
    work: (context: RepoContext) => Promise<Result>,
  ): Promise<{ result: Result; modified: string[] }>;
  /** Write a built-in's fixes. A file that no longer holds `before` is an error. */
  writeFixes(writer: Writer, fixes: readonly Fix[]): Promise<void>;
  /** Whether the steps see unstaged edits in this file, which staging a fix would take along. */
  showsUnstagedEdits(path: string): boolean;
  /** After the last step: verify, stage or undo. False fails the run; the user has been told why. */
  finish(conclusion: Conclusion): Promise<boolean>;
  /** Always call this. False fails the run; the user has been told why. */
  close(): Promise<boolean>;
}

/** A step that may change files. All paths here are named from the root. */
export interface Writer {
  id: string;
  /** The files that it is given. */
  paths: ReadonlySet<string>;
  /** It is a built-in or a known tool, which changes no other files than `paths`. */
  isKnown: boolean;
  /** Its verdict depends on every change that it makes, so the whole tree is searched for them. */
  needsAllChanges: boolean;
  /** Its script starts a run of hookd, which may hide and stage for itself. */
  startsRun: boolean;
  /** The name by which `Conclusion.undo` refers to it. */
  unit?: string;
  /** Run it once more, silently, to see what it makes of `changed`. Absent if it cannot be. */
  rerun?: (changed: ReadonlySet<string>) => Promise<unknown>;
}

export interface Writes {
  /** Where it is known what was written: the SHA-256 of each file, by its absolute path. */
  written?: ReadonlyMap<string, string>;
  /** The same for what those files held just before they were written. */
  replaced?: ReadonlyMap<string, string>;
}

export interface Fix {
  path: string;
  before: Uint8Array;
  after: Uint8Array;
}

export interface Conclusion {
  /** No step failed. */
  passed: boolean;
  /** The files whose fixes are to be staged. */
  stage: readonly string[];
  /** The files that the original tool stages whether or not a step has changed them. */
  restage: ReadonlySet<string>;
  /** The units whose changes are to be taken back. */
  undo: ReadonlySet<string>;
}
