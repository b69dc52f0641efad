import type { Stats } from 'node:fs';
import path from 'node:path';
import { haveSameStamp, Inputs, lstatOrNothing } from '../system/inputs.js';
import { ChangeFinder } from './changes.js';
import type { Job } from './plan/job.js';
import type { RunScope } from './scope.js';

/** A step this quick costs less than the scan after it. */
const QUICK_MS = 25;
/** With more files than this, asking git is cheaper than looking at each. */
const FEW_FILES = 100;
/** File times lag the clock by up to a kernel tick: this much on average. */
const CLOCK_LAG_MS = 2;

interface Unjudged {
  key: string;
  /** What a change by this step leads to. */
  stakes: string;
  endedAt: number;
  /** Of its files, as it left them. */
  stats: ReadonlyMap<string, Stats | undefined>;
  resolve(files: string[]): void;
  reject(error: unknown): void;
}

/**
 * Says which step changed which tracked files, with as few scans of the tree as it can.
 *
 * A step of unknown effect needs a scan after it. But a row of steps that were quick and changed
 * nothing last time share one. If that scan does find a change, the run fails just the same, the
 * file's time says whose it was, and next time each of those steps has its own scan again. Times
 * are coarse, so steps share only where the verdict is the same whichever of them is blamed.
 */
export class Blame {
  readonly changes: ChangeFinder;
  readonly #scope: RunScope;
  #unjudged: Unjudged[] = [];

  constructor(scope: RunScope) {
    this.#scope = scope;
    this.changes = new ChangeFinder(scope.context, scope.tree);
  }

  /** Whether it has few files, and was quick and changed nothing when it last ran. */
  isQuick(job: Job): boolean {
    return (
      job.paths.size <= FEW_FILES && this.#scope.services.quietSteps.get(this.#keyOf(job)) === true
    );
  }

  /** Run `work`, the job's processes. `modified` may be put off unless the verdict is `awaited`. */
  async watch<T>(
    job: Job,
    awaited: boolean,
    work: () => Promise<T>,
  ): Promise<{ result: T; modified: Promise<string[]> }> {
    const now = (result: T, files: string[]): { result: T; modified: Promise<string[]> } => ({
      result,
      modified: Promise.resolve(files),
    });
    if (job.effect === 'reads') return now(await work(), []);

    const { quietSteps } = this.#scope.services;
    const key = this.#keyOf(job);
    const few = job.paths.size <= FEW_FILES;
    const shares = !awaited && job.effect === 'unknown' && this.isQuick(job);
    await this.changes.start();
    const stakes = `${job.step.onChange} ${job.step.warnOnly}`;
    if (!shares || this.#unjudged.some((step) => step.stakes !== stakes)) await this.settle();

    if (job.effect === 'writes') {
      const inputs = new Inputs();
      if (few) for (const file of job.paths) inputs.watch(this.#absolute(file));
      const result = await work();
      return now(result, few && inputs.unchanged() ? [] : await this.changes.find(job.paths));
    }

    const watched = shares ? [...job.paths] : [];
    const earlier = this.#unjudged.at(-1)?.stats;
    const before = watched.map((file) => earlier?.get(file) ?? this.#stat(file));
    const startedAt = Date.now();
    const result = await work();
    const endedAt = Date.now();
    if (endedAt - startedAt <= QUICK_MS) quietSteps.set(key, true);
    else quietSteps.delete(key);
    const stats = new Map(watched.map((file) => [file, this.#stat(file)]));
    const modified = new Promise<string[]>((resolve, reject) =>
      this.#unjudged.push({ key, stakes, endedAt, stats, resolve, reject }),
    );
    modified.catch(() => undefined);
    if (!shares || !quietSteps.get(key)) await this.settle();
    else if (watched.some((file, index) => !haveSameStamp(stats.get(file), before[index]))) {
      await this.settle(job.paths);
    }
    return { result, modified };
  }

  /** Scan for the steps that have not had one. Changes to `ofLast` are known to be the last one's. */
  async settle(ofLast?: ReadonlySet<string>): Promise<void> {
    const steps = this.#unjudged;
    const last = steps.at(-1);
    if (!last) return;
    this.#unjudged = [];
    try {
      const changed = await this.changes.find();
      const author = (file: string): Unjudged => {
        const changedAt = ofLast?.has(file) ? undefined : this.#stat(file)?.ctimeMs;
        return steps.find((step) => step.endedAt >= (changedAt ?? Infinity) + CLOCK_LAG_MS) ?? last;
      };
      const authors = changed.map(author);
      for (const step of steps) {
        if (changed.length > 0) this.#scope.services.quietSteps.delete(step.key);
        step.resolve(changed.filter((_file, index) => authors[index] === step));
      }
    } catch (error) {
      for (const step of steps) step.reject(error);
    }
  }

  #keyOf({ step }: Job): string {
    return `${this.#scope.context.repo.root}\0${step.key}`;
  }

  #stat(file: string): Stats | undefined {
    return lstatOrNothing(this.#absolute(file));
  }

  #absolute(file: string): string {
    return path.isAbsolute(file) ? file : this.#scope.context.repo.root + path.sep + file;
  }
}
