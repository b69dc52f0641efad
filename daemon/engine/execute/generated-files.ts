import path from 'node:path';
import { readSummary } from '../../git/summary.js';
import { lstatOrNothing, stampOf } from '../../system/inputs.js';
import type { StepOutcome } from '../events.js';
import type { Job } from '../plan/job.js';
import type { RoundScope } from '../scope.js';
import { mayStage } from './verdict.js';

/**
 * For a step with `stageOnly`. Call it before the step, and what it gives with the step's outcome,
 * to stage the matching files that were written meanwhile. Those that were only there already,
 * changed or untracked, are the user's work.
 */
export async function watchGeneratedFiles(
  scope: RoundScope,
  { step }: Job,
): Promise<((outcome: StepOutcome) => Promise<StepOutcome>) | undefined> {
  const { context, files, round } = scope;
  const { stageOnly } = step;
  const isCommit = files.source === 'staged' && round.trigger.event === 'pre-commit';
  if (!stageOnly || step.onChange !== 'stage-given' || !isCommit) return undefined;

  const look = async (): Promise<Map<string, string>> => {
    const { unstaged, untracked } = await readSummary(context);
    const matching = [...unstaged, ...untracked].filter(
      (file) => !file.endsWith('/') && stageOnly.some(({ regex }) => regex.test(file)),
    );
    // Writing the same bytes again counts too: an earlier attempt may have left them.
    const stamp = (file: string): string =>
      stampOf(lstatOrNothing(path.join(context.repo.root, file)));
    return new Map(matching.map((file) => [file, stamp(file)]));
  };
  const before = await look();

  return async (outcome) => {
    if (outcome.status !== 'passed') return outcome;
    const written = [...(await look())].flatMap(([file, state]) =>
      before.get(file) === state ? [] : file,
    );
    const modified = [...new Set([...outcome.modified, ...written])];
    const mixed = written.filter((file) => !mayStage(scope, file, new Set(written)));
    if (mixed.length > 0) {
      const advice = `\nNot staged, because they already had unstaged changes: ${mixed.join(', ')}\nReview them and \`git add\` them.\n`;
      const output = Buffer.concat([outcome.output, Buffer.from(advice)]);
      return { ...outcome, status: step.warnOnly ? 'warned' : 'failed', modified, output };
    }
    const toStage = [...new Set([...outcome.toStage, ...written])];
    return { ...outcome, modified, toStage, staged: toStage.length > 0 };
  };
}
