import type { Step, Trigger } from '../../config/model.js';
import { independentCommits, isCheckedOut, pushedRefs, type PushedRef } from '../../git/push.js';
import type { RepoContext } from '../../git/repository.js';
import type { Round } from '../scope.js';
import { programsOf } from './job.js';

/** The rounds of a push. `whole` was planned for no ref in particular, and `replan` does it for one. */
export async function planPush(
  context: RepoContext,
  whole: Round,
  replan: (trigger: Trigger) => Promise<Round>,
): Promise<Round[]> {
  const { details, stdin = new Uint8Array() } = whole.trigger;
  const refs = await pushedRefs(context, details.remoteName ?? '', Buffer.from(stdin).toString());
  const { pushOnce, pushInPlace } = whole.plan.policy;
  if (pushOnce && (pushInPlace || refs.length === 0)) return [{ ...whole, files: filesOf(refs) }];

  const independent = await independentCommits(
    context,
    refs.map(({ tip }) => tip),
  );
  const rounds: Round[] = [];
  if (pushOnce) {
    for (const tip of new Set(refs.map((ref) => ref.tip))) {
      const same = refs.filter((ref) => ref.tip === tip);
      rounds.push(await roundFor(context, whole, same[0] as PushedRef, filesOf(same)));
    }
    // The other steps run once: on what is checked out if that is pushed, else on a newest commit.
    const main =
      rounds.find(({ commit, files }) => !commit && files?.length) ??
      rounds.find(({ commit }) => commit && independent.has(commit.id)) ??
      rounds[0];
    return untitledIfAlone(rounds.flatMap((round) => (round === main ? round : forFiles(round))));
  }

  for (const ref of refs) {
    const { localRef, remoteRef, base, tip } = ref;
    const range = base === undefined ? {} : { fromRef: base, toRef: tip };
    const named = { ...details, ...range, localBranch: localRef, remoteBranch: remoteRef };
    const planned = await replan({ ...whole.trigger, details: named });
    const round = await roundFor(context, planned, ref, ref.files);
    // A tag on the way to another pushed ref has files of its own to check, and nothing more.
    const first = refs.find((other) => other.tip === tip && !isTag(other)) ?? atTip(refs, tip);
    if (!isTag(ref) || (independent.has(tip) && first === ref)) rounds.push(round);
    else if (first === ref || first.base !== base) rounds.push(...forFiles(round));
  }
  return untitledIfAlone(rounds);
}

async function roundFor(
  context: RepoContext,
  round: Round,
  { localRef, remoteRef, tip }: PushedRef,
  files: readonly string[],
): Promise<Round> {
  // With no files, as when a branch is rewound, there is no content to be judged.
  const isHere = files.length === 0 || (await isCheckedOut(context, tip, files));
  const branch = remoteRef.startsWith('refs/heads/') ? remoteRef : undefined;
  const commit = isHere ? undefined : { id: tip, branch };
  return { ...round, files, commit, title: `${localRef} -> ${remoteRef}` };
}

/** The round with only the steps that are given the pushed files, if it has any. */
function forFiles(round: Round): Round[] {
  const steps = round.steps.filter(takesPushedFiles).map((step) => ({ ...step, alwaysRun: false }));
  return steps.length > 0 && round.files?.length ? [{ ...round, steps }] : [];
}

function takesPushedFiles(step: Step): boolean {
  if (step.source || (step.alwaysRun && step.onTurn)) return false;
  const programs = programsOf(step);
  return programs.length === 0 || programs.some(({ passFiles }) => passFiles !== false);
}

function untitledIfAlone(rounds: Round[]): Round[] {
  return rounds.length > 1 ? rounds : rounds.map((round) => ({ ...round, title: undefined }));
}

function filesOf(refs: readonly PushedRef[]): string[] {
  return [...new Set(refs.flatMap((ref) => ref.files))].sort();
}

function atTip(refs: readonly PushedRef[], tip: string): PushedRef {
  return refs.find((ref) => ref.tip === tip) as PushedRef;
}

function isTag({ remoteRef }: PushedRef): boolean {
  return remoteRef.startsWith('refs/tags/');
}
