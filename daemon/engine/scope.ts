import type { Plan, Step, Trigger } from '../config/model.js';
import type { RepoContext } from '../git/repository.js';
import type { Prepared } from '../languages/index.js';
import type { Workspace } from '../workspace/workspace.js';
import type { Emit } from './events.js';
import type { RunRequest } from './request.js';
import type { Services } from './services.js';

/** What every part of one run shares. */
export interface RunScope {
  context: RepoContext;
  /** Where the caller was: the base of the file names it gave. */
  callerCwd: string;
  request: RunRequest;
  services: Services;
  emit: Emit;
}

/** One pass over a plan's steps. A push has one for each ref, and any other run just one. */
export interface Round {
  plan: Plan;
  /** The steps that were asked for. */
  steps: readonly Step[];
  trigger: Trigger;
  title?: string;
  /** Set when the event has already decided the files. */
  files?: readonly string[];
  /** A pushed commit that is not checked out, and the branch that it is pushed to. */
  commit?: { id: string; branch?: string };
}

/** The files that a round is about, before any step's filter. */
export interface RoundFiles {
  /** `staged` and `range` are about content that git holds; the others about the work tree. */
  source: 'staged' | 'range' | 'named' | 'message' | 'none';
  /** Named from the root. */
  paths: readonly string[];
  /** Deletions, for the steps that ask for them. */
  deleted?: readonly string[];
  /** For `staged`: those that HEAD lacks. */
  added?: ReadonlySet<string>;
}

/** What the steps of one round share. Its `context` is the workspace's. */
export interface RoundScope extends RunScope {
  /** The root of the user's own work tree. */
  realRoot: string;
  round: Round;
  files: RoundFiles;
  workspace: Workspace;
  environments: ReadonlyMap<Step, Prepared>;
  /** The files of all steps that stage fixes to the files they are given. */
  stageable: ReadonlySet<string>;
}
