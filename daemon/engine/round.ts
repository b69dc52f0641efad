import type { Step } from '../config/model.js';
import { subjectOf } from '../git/events.js';
import { differingAt } from '../git/push.js';
import { withCommitCopies, withStagedCopies } from '../workspace/in-place/staged-copy.js';
import { Blame } from './blame.js';
import { findCandidates } from './plan/files.js';
import { findContenders, type Contender } from './plan/matching-steps.js';
import { DRY_RUN, NO_FILES, skipped, type StepOutcome } from './events.js';
import { foresee, takePass } from './foresight.js';
import { makeJob, type Job } from './plan/job.js';
import type { Round } from './plan/rounds.js';
import { prepareEnvironments } from './plan/environments.js';
import { runSchedule } from './schedule/schedule.js';
import type { RoundScope, RunScope } from './scope.js';
import { fromRoot, TypeSelector, type Copies } from './plan/select-files.js';
import { presentContent } from '../background/trust.js';
import { takeTurn } from './turn.js';

export async function runRound(scope: RunScope, round: Round): Promise<StepOutcome[]> {
  const { tip, files = [] } = round;
  const absent = tip === undefined ? [] : await differingAt(scope.context, tip, files);
  if (tip === undefined || absent.length === 0) return runOnTree(scope, round, new Map());
  return withCommitCopies(scope.context, tip, absent, (copies) => runOnTree(scope, round, copies));
}

/** Select files, install what is missing, hide unstaged work if that is needed, and run. */
async function runOnTree(
  scope: RunScope,
  round: Round,
  elsewhere: ReadonlyMap<string, string>,
  mayLookAgain = true,
): Promise<StepOutcome[]> {
  const { context, request, tree } = scope;
  const candidates = await findCandidates(scope, round);
  const { dryRun } = request.options;
  const hides =
    round.plan.policy.hideUnstaged && !dryRun && ['staged', 'range'].includes(candidates.source);
  tree.onlyPartial = Boolean(round.plan.policy.hideOnlyPartial) && candidates.source === 'staged';
  const unstaged = candidates.entries.filter((entry) => entry.unstaged !== '.');
  const dirty = new Set(unstaged.map((entry) => entry.path));
  const asFound = new TypeSelector(context.repo.root);
  const contenders = await findContenders(
    scope,
    round.steps,
    candidates,
    new Set([...(hides ? dirty : []), ...elsewhere.keys()]),
    asFound,
  );

  if (contenders.length > 0 && !dryRun && subjectOf(round.trigger.event) === 'files') {
    const staged = candidates.entries.filter((entry) => !'.D'.includes(entry.staged));
    scope.vouch(
      await presentContent(
        context,
        staged.map(({ path, indexId }) => ({ path, id: indexId })),
      ),
    );
  }

  // Before anything is hidden: an install can take minutes.
  let installed = false;
  const environments = await prepareEnvironments(
    {
      ...context,
      notify(notice) {
        installed ||= notice.level === 'info';
        context.notify(notice);
      },
    },
    dryRun ? [] : contenders.map(({ step }) => step),
  );
  // Whatever was saved or staged in those minutes is no hook's doing, and may have to be hidden.
  if (installed && mayLookAgain && tree.forget() && candidates.source !== 'named') {
    return runOnTree(scope, round, elsewhere, false);
  }

  const run = (copies: Copies): Promise<StepOutcome[]> => {
    const blame = new Blame(scope);
    const types =
      installed || dirty.size + copies.size + elsewhere.size > 0
        ? new TypeSelector(context.repo.root, new Map([...copies, ...elsewhere]))
        : asFound;
    const inCommit = new Set(candidates.files);
    const mayStage = (file: string, among: ReadonlySet<string> = inCommit): boolean =>
      candidates.source === 'staged' &&
      round.trigger.event === 'pre-commit' &&
      among.has(file) &&
      (!dirty.has(file) || (tree.hidden && (!tree.onlyPartial || inCommit.has(file))));
    return runContenders(
      { ...scope, round, candidates, hides, copies, elsewhere, environments, blame, mayStage },
      contenders,
      types,
    );
  };
  const isInView = tree.onlyPartial && !unstaged.some((entry) => entry.staged !== '.');
  if (!hides || isInView || contenders.length === 0) return run(new Map());

  // Built-ins can read staged content from copies, so nothing is hidden unless one has a fix.
  const wanted = new Set(
    contenders.flatMap(({ step, named }) => named.map((file) => fromRoot(step, file))),
  );
  const differing = unstaged.filter((entry) => wanted.has(entry.path));
  const plain = differing.every(
    (entry) => entry.unstaged === 'M' && entry.indexMode.startsWith('100') && !entry.rawPath,
  );
  if (!plain || contenders.some(({ step }) => step.action.kind !== 'builtin')) await tree.hide();
  if (tree.hidden || differing.length === 0) return run(new Map());
  // A filter that looks into files needs them on disk.
  if (tree.stagedContents && !contenders.some(({ step }) => step.filter.accepts)) {
    return run(tree.stagedContents);
  }
  return withStagedCopies(
    context,
    differing.map((entry) => entry.path),
    run,
  );
}

async function runContenders(
  base: Omit<RoundScope, 'given'>,
  contenders: readonly Contender[],
  types: TypeSelector,
): Promise<StepOutcome[]> {
  const { context, round, emit, request } = base;
  const jobs = new Map<string, Job>();
  for (const { step, named, terminal } of contenders) {
    const files = types.select(step, named);
    if (files.length > 0 || step.alwaysRun) {
      jobs.set(step.key, makeJob(context, step, files, terminal));
    }
  }

  const staging = [...jobs.values()].filter(
    ({ step }) => step.onChange === 'stage-given' && !step.stageOnly,
  );
  const scope: RoundScope = { ...base, given: new Set(staging.flatMap(({ paths }) => [...paths])) };
  const passes = await foresee(scope, [...jobs.values()]);

  const outcomes = new Map<Step, StepOutcome>();
  const onOutcome = (outcome: StepOutcome): void => {
    outcomes.set(outcome.step, outcome);
    emit({ type: 'step.finished', outcome });
  };
  emit({
    type: 'round.started',
    steps: round.steps,
    policy: round.plan.policy,
    mode: scope.elsewhere.size > 0 ? 'check' : round.trigger.mode,
    title: round.title,
  });
  const idle = round.steps.filter((step) => !jobs.has(step.key));
  const skips = new Map(idle.map((step) => [step.key, skipped(step, step.skip ?? NO_FILES)]));
  const outcomeAtHand = (job: Job): StepOutcome | undefined => {
    const pass = passes?.get(job);
    return request.options.dryRun ? dryRun(job) : pass && takePass(scope, job, pass);
  };
  try {
    if (passes?.size === jobs.size) {
      for (const { key } of round.steps) {
        const job = jobs.get(key);
        onOutcome((job ? outcomeAtHand(job) : skips.get(key)) as StepOutcome);
      }
    } else {
      await runSchedule({
        steps: round.plan.steps,
        jobs,
        skips,
        failFast: request.options.failFast ?? false,
        async run(job, awaited) {
          const outcome = outcomeAtHand(job);
          return outcome ? { verdict: Promise.resolve(outcome) } : takeTurn(scope, job, awaited);
        },
        onOutcome,
        onIdle: () => scope.blame.settle(),
      });
    }
  } finally {
    emit({ type: 'round.finished' });
  }
  return withClaims(
    scope,
    round.steps.flatMap((step) => outcomes.get(step) ?? []),
  );
}

/** A step also stages what others did to its files: of steps that overlap, any may get the blame. */
function withClaims({ mayStage }: RoundScope, outcomes: StepOutcome[]): StepOutcome[] {
  const modified = outcomes.flatMap((outcome) => outcome.modified);
  return outcomes.map((outcome) => {
    const claimed = modified.filter((file) => outcome.claims && mayStage(file, outcome.claims));
    if (claimed.length === 0) return outcome;
    return { ...outcome, staged: true, toStage: [...new Set([...outcome.toStage, ...claimed])] };
  });
}

function dryRun({ step, files }: Job): StepOutcome {
  return { ...skipped(step, DRY_RUN, files.length), output: Buffer.from(files.join('\n')) };
}
