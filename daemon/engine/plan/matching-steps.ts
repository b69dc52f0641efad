import path from 'node:path';
import type { Step } from '../../config/model.js';
import { relativeName } from '../../system/paths.js';
import type { Round, RoundFiles, RunScope } from '../scope.js';
import { fromRoot, selectByName, TypeSelector } from './select-files.js';
import { wantsTerminal } from './terminal.js';

/** A step that has something to do. */
export interface MatchingStep {
  step: Step;
  /** Named from the step's folder. */
  files: readonly string[];
  /** It gets the caller's terminal, and so runs alone. */
  terminal: boolean;
}

/**
 * `unseen` are the files that the steps will see in another version than the work tree has now.
 * Their types cannot be known yet, so they are taken to match.
 */
export async function findMatchingSteps(
  scope: RunScope,
  round: Round,
  roundFiles: RoundFiles,
  unseen: ReadonlySet<string> | 'all' = new Set(),
): Promise<MatchingStep[]> {
  const steps = round.steps.filter((step) => step.skip === undefined);
  // Its files are to come from a commit that is not checked out yet.
  const waits = (step: Step): boolean => unseen === 'all' && step.source !== undefined;
  const byName = await matchNames(
    scope,
    steps.filter((step) => !waits(step)),
    roundFiles,
  );
  const types = new TypeSelector(scope.context.repo.root);
  const seen = new Map<string, boolean>();
  return steps.flatMap((step) => {
    const files = (byName.get(step) ?? []).filter(
      (file) => unseen === 'all' || unseen.has(fromRoot(step, file)) || types.accepts(step, file),
    );
    if (files.length === 0 && !step.alwaysRun && !waits(step)) return [];
    return { step, files, terminal: wantsTerminal(scope, step, seen) };
  });
}

async function matchNames(
  { context, services }: RunScope,
  steps: readonly Step[],
  { source, paths, deleted = [] }: RoundFiles,
): Promise<Map<Step, string[]>> {
  const withDeleted = [...paths, ...deleted];
  const byPaths = new Map<readonly string[], Step[]>();
  const matches = new Map<Step, string[]>();
  for (const step of steps) {
    const own = source === 'named' ? undefined : await step.source?.(context);
    if (!own && source === 'message' && step.dir !== '') {
      // The message belongs to every project, though its file lies in the folder of none.
      const anywhere = [{ ...step, dir: '' }];
      const [accepted = []] = await selectByName(anywhere, paths, services.pool, context.signal);
      const { root } = context.repo;
      const fromStep = (file: string): string =>
        relativeName(path.join(root, step.dir), path.join(root, file));
      matches.set(step, accepted.map(fromStep));
      continue;
    }
    const wanted = own ?? (step.includeDeleted ? withDeleted : paths);
    byPaths.set(wanted, [...(byPaths.get(wanted) ?? []), step]);
  }
  for (const [wanted, group] of byPaths) {
    const files = await selectByName(group, wanted, services.pool, context.signal);
    group.forEach((step, index) => matches.set(step, files[index] ?? []));
  }
  return matches;
}
