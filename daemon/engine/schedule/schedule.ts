import type { Step } from '../../config/model.js';
import { HookdError } from '../../system/errors.js';
import { mayInterfere, mustTakeTurns } from './conflicts.js';
import { NO_FILES, skipped, type StepOutcome } from '../events.js';
import type { Job } from '../plan/job.js';
import type { RoundScope } from '../scope.js';

interface Node {
  job: Job;
  /** Undefined if an earlier failure kept it from starting. */
  outcome: Promise<StepOutcome | undefined>;
}

/**
 * Run each job as soon as the result cannot differ from that of running them one by one, and give
 * the outcomes in the config's order. It settles only when every job has stopped, so that the
 * caller may safely restore files.
 */
export async function runSchedule(
  { round, request, workspace, emit }: RoundScope,
  jobs: readonly Job[],
  run: (job: Job) => Promise<StepOutcome>,
): Promise<StepOutcome[]> {
  const { steps, plan, title, trigger } = round;
  const mode = workspace.discardsChanges ? 'check' : trigger.mode;
  emit({ type: 'round.started', steps, policy: plan.policy, mode, title });
  const outcomes = new Map<Step, StepOutcome>();
  const report = (outcome: StepOutcome): StepOutcome => {
    outcomes.set(outcome.step, outcome);
    emit({ type: 'step.finished', outcome });
    return outcome;
  };
  const stops = (step: Step): boolean => request.options.failFast || step.failFast;
  const nodes: Node[] = [];
  const handedOn = new Map<string, string[]>();
  const pending: Promise<unknown>[] = [];
  let broken = false;

  try {
    // The whole plan, since order passes through steps that were not asked for.
    for (const [{ key, needs }, ancestors] of inOrder(plan.steps)) {
      const job = jobs.find(({ step }) => step.key === key);
      const comesFirst = (node: Node): boolean => ancestors.has(node.job.step.key);
      const gates = nodes.filter((node) => comesFirst(node) && stops(node.job.step));
      const isStopped = async (): Promise<boolean> => {
        for (const gate of gates) if ((await gate.outcome)?.status === 'failed') return true;
        return false;
      };
      // What a step with nothing to do needs is handed on to the steps that need it.
      const required = needs.flatMap((need) => handedOn.get(need) ?? need);
      if (!job) {
        handedOn.set(key, [...new Set(required)]);
        const idle = steps.find((step) => step.key === key);
        const skip = idle && skipped(idle, idle.skip ?? NO_FILES);
        if (skip) pending.push(isStopped().then((stopped) => stopped || report(skip)));
        continue;
      }

      const needed = nodes.filter((node) => required.includes(node.job.step.key));
      const blockers = nodes.filter((node) =>
        (comesFirst(node) ? mayInterfere : mustTakeTurns)(node.job, job),
      );
      const start = async (): Promise<StepOutcome | undefined> => {
        await Promise.all(blockers.map((node) => node.outcome));
        if (await isStopped()) return undefined;
        for (const need of needed) {
          const outcome = await need.outcome;
          if (outcome && outcome.status !== 'failed' && outcome.reason !== BLOCKED) continue;
          return report(skipped(job.step, BLOCKED, job.files.length));
        }
        return broken ? undefined : report(await run(job));
      };
      const outcome = start();
      outcome.catch(() => (broken = true));
      nodes.push({ job, outcome });
      pending.push(outcome);
    }
    await Promise.allSettled(pending);
    await Promise.all(pending);
  } finally {
    emit({ type: 'round.finished' });
  }
  return steps.flatMap((step) => outcomes.get(step) ?? []);
}

const BLOCKED = 'an earlier hook failed';

/** Each step with all that come before it, in an order that respects that and else the config's. */
function inOrder(steps: readonly Step[]): Map<Step, Set<string>> {
  const byKey = new Map(steps.map((step) => [step.key, step]));
  const ordered = new Map<Step, Set<string>>();
  const visit = (step: Step, trail: readonly Step[]): Set<string> => {
    const known = ordered.get(step);
    if (known) return known;
    if (trail.includes(step)) {
      const circle = [...trail.slice(trail.indexOf(step)), step].map(({ id }) => id).join(' -> ');
      throw new HookdError(`These hooks wait for each other: ${circle}.`, {
        remedy: 'Remove one of the dependencies.',
      });
    }
    const ancestors = new Set<string>();
    for (const key of [...step.after, ...step.needs]) {
      const parent = byKey.get(key);
      if (parent) {
        for (const ancestor of [key, ...visit(parent, [...trail, step])]) ancestors.add(ancestor);
      }
    }
    ordered.set(step, ancestors);
    return ancestors;
  };
  for (const step of steps) visit(step, []);
  return ordered;
}
