import type { Step } from '../../config/model.js';
import { hasTerminal } from '../../system/process/terminal.js';
import type { Candidates } from './files.js';
import { programsOf, stepContext, wordsOf } from './job.js';
import type { RunScope } from '../scope.js';
import { fromRoot, selectByName, type TypeSelector } from './select-files.js';
import { needsTerminal, NeedsTerminal } from './terminal.js';

/** A step that may run, with the files that its patterns accept. */
export interface Contender {
  step: Step;
  named: readonly string[];
  terminal: boolean;
}

/** Files in `hidden` may turn out to have any type once their staged content is in place. */
export async function findContenders(
  scope: RunScope,
  wanted: readonly Step[],
  candidates: Candidates,
  hidden: ReadonlySet<string>,
  types: TypeSelector,
): Promise<Contender[]> {
  const steps = wanted.filter((step) => step.skip === undefined);
  const matches = await matchSteps(scope, steps, candidates);
  const seen = new Map<string, boolean>();
  return steps.flatMap((step) => {
    const named = matches.get(step) ?? [];
    const mayMatch = (file: string): boolean =>
      hidden.has(fromRoot(step, file)) || types.select(step, [file]).length > 0;
    return step.alwaysRun || named.some(mayMatch)
      ? { step, named, terminal: wantsTerminal(scope, step, seen) }
      : [];
  });
}

/** Once one round has run, it is too late to move to the caller's process for a later one. */
export function claimTerminal(scope: RunScope, steps: readonly Step[]): void {
  for (const step of steps) if (step.skip === undefined) wantsTerminal(scope, step);
}

async function matchSteps(
  { context, services }: RunScope,
  steps: readonly Step[],
  candidates: Candidates,
): Promise<Map<Step, string[]>> {
  const withDeleted = [...candidates.files, ...(candidates.deleted ?? [])];
  const byPaths = new Map<readonly string[], Step[]>();
  for (const step of steps) {
    const own = candidates.source === 'named' ? undefined : await step.source?.(context);
    const paths = own ?? (step.includeDeleted ? withDeleted : candidates.files);
    byPaths.set(paths, [...(byPaths.get(paths) ?? []), step]);
  }
  const matches = new Map<Step, string[]>();
  for (const [paths, group] of byPaths) {
    const files = await selectByName(group, paths, services.pool, context.signal);
    group.forEach((step, index) => matches.set(step, files[index] ?? []));
  }
  return matches;
}

function wantsTerminal(
  { context, services, request }: RunScope,
  step: Step,
  seen?: Map<string, boolean>,
): boolean {
  if (step.action.kind === 'builtin' || request.options.dryRun) return false;
  const opensIt = programsOf(step).some((program) =>
    needsTerminal(stepContext(context, step), wordsOf(program), seen),
  );
  if (!step.interactive && !opensIt) return false;
  if (services.terminal === 'here') return hasTerminal();
  if (request.canRunLocally) throw new NeedsTerminal();
  return false;
}
