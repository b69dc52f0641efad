import type { Step } from '../../config/model.js';
import { HookdError } from '../../system/errors.js';
import { mayInterfere, mustTakeTurns } from './conflicts.js';
import { skipped, type StepOutcome } from '../events.js';
import type { Job } from '../plan/job.js';

export interface Schedule {
  /** The whole plan, since order passes through steps that were not asked for. */
  steps: readonly Step[];
  /** By step key. */
  jobs: ReadonlyMap<string, Job>;
  /** By step key: those with nothing to do. They are reported unless a failure ends the run first. */
  skips: ReadonlyMap<string, StepOutcome>;
  failFast: boolean;
  /**
   * Resolves once the job's processes have ended. Its verdict may follow later, unless
   * `awaited` says that another step depends on it.
   */
  run(job: Job, awaited: boolean): Promise<{ verdict: Promise<StepOutcome> }>;
  onOutcome(outcome: StepOutcome): void;
  /** Nothing more will start: verdicts that were put off are due. */
  onIdle(): Promise<void>;
}

interface Node {
  job: Job;
  ended: Promise<unknown>;
  /** Undefined if an earlier failure kept it from starting. */
  outcome: Promise<StepOutcome | undefined>;
}

/**
 * Run each job as soon as the result cannot differ from that of running them one by one.
 * It settles only when every job has stopped, so that the caller may safely restore files.
 */
export async function runSchedule(schedule: Schedule): Promise<void> {
  const stops = (step: Step): boolean => schedule.failFast || step.failFast;
  const needed = new Set(schedule.steps.flatMap((step) => step.needs));
  const nodes: Node[] = [];
  const handedOn = new Map<string, string[]>();
  const reports: Promise<unknown>[] = [];
  let broken = false;

  for (const [step, ancestors] of inOrder(schedule.steps)) {
    const job = schedule.jobs.get(step.key);
    const comesFirst = (node: Node): boolean => ancestors.has(node.job.step.key);
    const gates = nodes.filter((node) => comesFirst(node) && stops(node.job.step));
    const isStopped = async (): Promise<boolean> => {
      for (const gate of gates) if ((await gate.outcome)?.status === 'failed') return true;
      return false;
    };
    // What a step with nothing to do needs is handed on to the steps that need it.
    const required = step.needs.flatMap((key) => handedOn.get(key) ?? key);
    if (!job) {
      handedOn.set(step.key, [...new Set(required)]);
      const skip = schedule.skips.get(step.key);
      if (skip) {
        reports.push(
          isStopped().then(
            (stopped) => stopped || schedule.onOutcome(skip),
            () => undefined,
          ),
        );
      }
      continue;
    }
    const needs = nodes.filter((node) => required.includes(node.job.step.key));
    const blockers = nodes.filter((node) =>
      (comesFirst(node) ? mayInterfere : mustTakeTurns)(node.job, job),
    );

    const start = async (): Promise<{ verdict: Promise<StepOutcome> } | undefined> => {
      await Promise.all(blockers.map((node) => node.ended));
      if (await isStopped()) return undefined;
      for (const need of needs) {
        const outcome = await need.outcome;
        if (outcome && outcome.status !== 'failed' && outcome.reason !== BLOCKED) continue;
        return { verdict: Promise.resolve(skipped(step, BLOCKED, job.files.length)) };
      }
      return broken ? undefined : schedule.run(job, stops(step) || needed.has(step.key));
    };
    const ended = start();
    const outcome = ended.then(async (started) => {
      const result = await started?.verdict;
      if (result) schedule.onOutcome(result);
      return result;
    });
    outcome.catch(() => (broken = true));
    nodes.push({ job, ended, outcome });
  }

  await Promise.allSettled(nodes.map((node) => node.ended));
  await schedule.onIdle();
  const failure = (await Promise.allSettled(nodes.map((node) => node.outcome))).find(
    (r) => r.status === 'rejected',
  );
  await Promise.all(reports);
  if (failure) throw failure.reason;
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
