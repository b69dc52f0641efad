import fs from 'node:fs';
import path from 'node:path';
import type { Step } from '../../config/model.js';
import { explainError, HookdError } from '../../system/errors.js';
import { skipped, type StepOutcome } from '../events.js';
import type { Job } from '../plan/job.js';
import type { RoundScope } from '../scope.js';
import type { Result } from './result.js';

/** Whether a step passed, going by its exit code, by what it modified and by its policy. */
export function judge(
  scope: RoundScope,
  job: Job,
  result: Result,
  durationMs: number,
): StepOutcome {
  const { step } = job;
  const { exitCode, runner, coldReason, skip } = result;
  const { mode } = scope.request.options;
  const modified = [...(result.modified ?? [])];
  if (skip !== undefined && modified.length === 0) {
    return { ...skipped(step, skip, job.files.length), durationMs };
  }

  const toStage = exitCode === 0 ? fixesToStage(scope, step, modified) : [];
  const tolerated = mode
    ? mode === 'fix'
    : step.onChange === 'allow' || step.onChange === 'stage-given' || toStage.length > 0;
  const isIncomplete = step.failsOnOutput?.pattern.test(result.output.toString()) ?? false;
  const failed = exitCode !== 0 || isIncomplete || (modified.length > 0 && !tolerated);
  const message = isIncomplete ? step.failsOnOutput?.message : step.failureMessage;
  const advice = failed && message ? `\n${message}\n` : '';
  const output = Buffer.concat([withRealPaths(scope, result.output), Buffer.from(advice)]);
  if (failed || step.verbose || scope.request.verbose) appendLog(scope, step, output);
  return {
    step,
    status: !failed ? 'passed' : step.warnOnly ? 'warned' : 'failed',
    runner,
    coldReason,
    files: job.files.length,
    exitCode,
    modified,
    unapplied: scope.workspace.discardsChanges && modified.length > 0,
    toStage,
    stagesGiven:
      !failed && step.onChange === 'stage-given' && !step.stageOnly ? job.paths : undefined,
    staged: toStage.length > 0,
    durationMs,
    output,
  };
}

/** Whether staging this file would stage a fix and nothing else. `among` defaults to the commit's. */
export function mayStage(
  { files, round, workspace }: RoundScope,
  file: string,
  among?: ReadonlySet<string>,
): boolean {
  return (
    files.source === 'staged' &&
    round.trigger.event === 'pre-commit' &&
    (among ? among.has(file) : files.paths.includes(file)) &&
    !workspace.showsUnstagedEdits(file)
  );
}

function fixesToStage(
  scope: RoundScope,
  { onChange, stagesOthers }: Step,
  modified: string[],
): string[] {
  if (onChange === 'stage-given') {
    const among = stagesOthers ? new Set(modified) : scope.stageable;
    return modified.filter((file) => mayStage(scope, file, among));
  }
  return onChange === 'stage' && modified.every((file) => mayStage(scope, file)) ? modified : [];
}

/** What a step prints in a snapshot is to name the user's own files. It need not be UTF-8. */
function withRealPaths({ context, realRoot }: RoundScope, output: Buffer): Buffer {
  if (context.repo.root === realRoot) return output;
  const spelled = (text: string): string => Buffer.from(text).toString('latin1');
  const text = output.toString('latin1');
  return Buffer.from(
    text.replaceAll(spelled(context.repo.root), () => spelled(realRoot)),
    'latin1',
  );
}

function appendLog({ context, realRoot }: RoundScope, step: Step, output: Buffer): void {
  if (!step.logFile) return;
  const text = output
    .toString('latin1')
    .replace(/^[ \t-\r]+/, '')
    .trimEnd();
  if (text === '') return;
  const file = path.resolve(realRoot, step.dir, step.logFile);
  try {
    fs.appendFileSync(file, `${text}\n`, { encoding: 'latin1', mode: 0o666 & ~context.umask });
  } catch (cause) {
    throw new HookdError(`Cannot write the log of \`${step.id}\`: ${explainError(cause)}`, {
      remedy: 'Correct its `log_file`.',
      cause,
    });
  }
}
