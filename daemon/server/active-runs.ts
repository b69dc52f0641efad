import type { Run } from '../../api-schema/runs.js';
import { toStepResult, type Emit, type RunOutcome } from '../engine/events.js';

interface ActiveRun {
  run: Run;
  controller: AbortController;
  ended: Promise<unknown>;
}

/** The runs that are in progress, or have ended and are not yet in the history. */
export class ActiveRuns {
  readonly #controllers = new Set<AbortController>();
  readonly #runs = new Map<string, ActiveRun>();

  async track(
    controller: AbortController,
    start: (listener: Emit) => Promise<RunOutcome>,
  ): Promise<RunOutcome> {
    let run: Run | undefined;
    this.#controllers.add(controller);
    const ended: Promise<RunOutcome> = start((event) => {
      if (event.type === 'run.started') {
        run = { ...event.run, steps: [], notices: [] };
        this.#runs.set(run.id, { run, controller, ended });
      } else if (event.type === 'step.finished') {
        run?.steps.push(toStepResult(event.outcome));
      } else if (event.type === 'run.finished' && run) {
        Object.assign(run, { status: event.outcome.status, durationMs: event.outcome.durationMs });
      }
    });
    try {
      return await ended;
    } catch (error) {
      if (run) this.forget(run.id);
      throw error;
    } finally {
      this.#controllers.delete(controller);
    }
  }

  forget(id: string): void {
    this.#runs.delete(id);
  }

  /** Newest first. */
  list(): Run[] {
    return [...this.#runs.values()]
      .reverse()
      .map(({ run }) =>
        run.status === 'running'
          ? { ...run, durationMs: Date.now() - Date.parse(run.startedAt) }
          : run,
      );
  }

  /** Resolves once the run has put its files back. False if it was not running. */
  async cancel(id: string): Promise<boolean> {
    const active = this.#runs.get(id);
    if (active?.run.status !== 'running') return false;
    active.controller.abort();
    await Promise.allSettled([active.ended]);
    return true;
  }

  cancelAll(): void {
    for (const controller of this.#controllers) controller.abort();
  }
}
