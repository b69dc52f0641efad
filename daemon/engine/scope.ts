import type { Step } from '../config/model.js';
import type { Prepared } from '../languages/index.js';
import type { TrustedContent } from '../store/trust.js';
import type { Blame } from './blame.js';
import type { Candidates } from './plan/files.js';
import type { Round } from './plan/rounds.js';
import type { RepoContext } from '../git/repository.js';
import type { Emit } from './events.js';
import type { RunRequest } from './request.js';
import type { Copies } from './plan/select-files.js';
import type { Services } from './services.js';
import type { Tree } from './tree.js';

/** What every part of one run shares. */
export interface RunScope {
  context: RepoContext;
  /** Where the caller was: the base of the file names it gave. */
  callerCwd: string;
  request: RunRequest;
  services: Services;
  emit: Emit;
  tree: Tree;
  /** The user is running hooks on this content, and so trusts it. */
  vouch(content: TrustedContent): void;
}

/** What the steps of one round share. */
export interface RoundScope extends RunScope {
  round: Round;
  candidates: Candidates;
  /** Steps must see only staged content, though it may not have been necessary to hide any yet. */
  hides: boolean;
  /** Until then: where the staged content of each file with unstaged changes is. */
  copies: Copies;
  /** Where the content is of pushed files that are not checked out. */
  elsewhere: ReadonlyMap<string, string>;
  environments: ReadonlyMap<Step, Prepared>;
  blame: Blame;
  /** The files of all `stage-given` steps. Of those that overlap, any may be blamed for a change. */
  given: ReadonlySet<string>;
  /** Whether staging this file would stage a fix and nothing else. `among` defaults to the commit's. */
  mayStage(file: string, among?: ReadonlySet<string>): boolean;
}

/** Whether fixes are only to be reported: when asked, or when the files are not checked out. */
export function onlyChecks({ request, elsewhere }: RoundScope): boolean {
  return request.options.mode === 'check' || elsewhere.size > 0;
}
