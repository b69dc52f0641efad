import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { RunOutcome } from '../engine/events.js';
import { GIT_EVENTS } from '../git/events.js';

const buckets = [0.005, 0.025, 0.1, 0.25, 1, 5, 30, 120];

/** What `GET /metrics` reports. No label holds a user's text, so their number is bounded. */
export class Metrics {
  readonly registry = new Registry();
  readonly #runs: Histogram;
  readonly #steps: Histogram;
  readonly #cacheHits: Counter;
  readonly #coldStarts: Counter;

  constructor(warmTools: () => number) {
    const registers = [this.registry];
    this.#runs = new Histogram({
      name: 'hookd_run_duration_seconds',
      help: 'Time from request to verdict.',
      labelNames: ['event', 'status'],
      buckets,
      registers,
    });
    this.#steps = new Histogram({
      name: 'hookd_step_duration_seconds',
      help: 'Time that a step took.',
      labelNames: ['runner', 'status'],
      buckets,
      registers,
    });
    this.#cacheHits = new Counter({
      name: 'hookd_cache_hits_total',
      help: 'Steps answered from the result cache.',
      registers,
    });
    this.#coldStarts = new Counter({
      name: 'hookd_cold_starts_total',
      help: 'Steps that started a plain process.',
      registers,
    });
    const gauge = (name: string, help: string, read: () => number): Gauge =>
      new Gauge({
        name,
        help,
        registers,
        collect() {
          this.set(read());
        },
      });
    gauge('hookd_warm_tools', 'Tool processes that are kept.', warmTools);
    gauge('process_resident_memory_bytes', "The daemon's own memory.", () =>
      process.memoryUsage.rss(),
    );
  }

  record({ event, status, durationMs, steps }: RunOutcome): void {
    this.#runs.observe(
      { event: GIT_EVENTS.includes(event) ? event : 'other', status },
      durationMs / 1000,
    );
    for (const step of steps) {
      if (step.runner) {
        this.#steps.observe({ runner: step.runner, status: step.status }, step.durationMs / 1000);
      }
      if (step.runner === 'cached') this.#cacheHits.inc();
      if (step.runner === 'process') this.#coldStarts.inc();
    }
  }
}
