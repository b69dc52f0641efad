import type { Run } from '../../api-schema/runs.js';
import { toRun, type Emit, type RunOutcome } from '../engine/events.js';

interface ActiveRun {
  outcome: RunOutcome;
  controller: AbortController;
  ended: Promise<unknown>;
}

/** The runs that are in progress, or have ended and are not yet in the history. */
export class ActiveRuns {
  readonly #runs = new Map<string, ActiveRun>();

  async track(
    controller: AbortController,
    start: (listener: Emit) => Promise<RunOutcome>,
  ): Promise<RunOutcome> {
    let active: ActiveRun | undefined;
    const ended: Promise<RunOutcome> = start((event) => {
      if (event.type === 'run.started') {
        active = {
          outcome: { ...event.run, exitCode: 1, steps: [], notices: [] },
          controller,
          ended,
        };
        this.#runs.set(event.run.id, active);
      } else if (event.type === 'step.finished') active?.outcome.steps.push(event.outcome);
      else if (event.type === 'run.finished' && active) active.outcome = event.outcome;
    });
    try {
      return await ended;
    } catch (error) {
      if (active) this.forget(active.outcome.id);
      throw error;
    }
  }

  forget(id: string): void {
    this.#runs.delete(id);
  }

  /** Newest first. */
  list(): Run[] {
    return [...this.#runs.values()].reverse().map(({ outcome }) => ({
      ...toRun(outcome),
      ...(outcome.status === 'running' && {
        durationMs: Date.now() - Date.parse(outcome.startedAt),
      }),
    }));
  }

  /** Resolves once the run has put its files back. False if it was not running. */
  async cancel(id: string): Promise<boolean> {
    const active = this.#runs.get(id);
    if (active?.outcome.status !== 'running') return false;
    active.controller.abort();
    await Promise.allSettled([active.ended]);
    return true;
  }
}
