import type { Run, RunSummary, StepResult } from '../../api-schema/runs.js';
import type { Policy, Step, Trigger } from '../config/model.js';
import type { TrustedContent } from '../store/trust.js';
import type { Notice } from '../system/context.js';
import { explainError } from '../system/errors.js';

/** What the engine says while it works. It prints nothing itself. */
export type RunEvent =
  | { type: 'run.started'; run: RunSummary }
  /** A pass over the steps. A push has one for each ref; `title` then tells them apart. */
  | {
      type: 'round.started';
      steps: readonly Step[];
      policy: Policy;
      mode?: Trigger['mode'];
      title?: string;
    }
  | { type: 'step.started'; step: Step; terminal: boolean }
  | { type: 'step.output'; step: Step; chunk: Buffer }
  | { type: 'step.finished'; outcome: StepOutcome }
  | { type: 'round.finished' }
  | { type: 'notice'; notice: Notice }
  | { type: 'run.finished'; outcome: RunOutcome };

export type Emit = (event: RunEvent) => void;

/** Hook output stays bytes until it has to be JSON. */
export interface StepOutcome extends Omit<StepResult, 'id' | 'name' | 'project' | 'output'> {
  step: Step;
  output: Buffer;
  /** `modified` only says what it would change: the real files are as they were. */
  unapplied?: boolean;
  /** `modified` was taken back, because this step or another of its staging unit failed. */
  undone?: boolean;
  /** Those of `modified` that are to be staged. */
  toStage: readonly string[];
  /** Files that are to be staged whichever step changed them. */
  stagesGiven?: ReadonlySet<string>;
}

export interface RunOutcome extends Omit<RunSummary, 'error'> {
  exitCode: number;
  error?: unknown;
  steps: StepOutcome[];
  notices: string[];
  diff?: Buffer;
  trusted?: TrustedContent & { repo: string };
}

export const NO_FILES = 'no files to check';
export const DRY_RUN = 'dry run';

export function skipped(step: Step, reason: string, files = 0): StepOutcome {
  const nothing = { exitCode: 0, modified: [], toStage: [], staged: false, durationMs: 0 };
  return { step, status: 'skipped', reason, files, ...nothing, output: Buffer.alloc(0) };
}

export function toStepResult(outcome: StepOutcome): StepResult {
  const {
    step,
    status,
    reason,
    runner,
    coldReason,
    files,
    exitCode,
    modified,
    staged,
    durationMs,
  } = outcome;
  return {
    ...{ id: step.id, name: step.name, project: step.project, status, reason, runner, coldReason },
    ...{ files, exitCode, modified, staged, durationMs, output: outcome.output.toString() },
  };
}

export function toRun(outcome: RunOutcome): Run {
  const { id, repo, event, status, startedAt, durationMs, error, steps, notices, diff } = outcome;
  return {
    ...{ id, repo, event, status, startedAt, durationMs },
    ...(error !== undefined && { error: explainError(error) }),
    steps: steps.map(toStepResult),
    notices,
    ...(diff && { diff: diff.toString() }),
  };
}
