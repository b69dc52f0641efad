import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from './job.js';
import type { Member, Pool } from './pool.js';

// Long enough for the rest of a commit to have the machine to itself.
const QUIET_MS = 300;

/**
 * Has new processes work on a sample while nothing else runs. V8 optimises code only after it has
 * run a good many times, which with a few files a commit would take a day.
 */
export class Practice {
  readonly #pool: Pool;
  readonly #rounds: number;
  readonly #pupils = new WeakMap<Member, { job: Job; roundsLeft: number }>();
  #lastRun = 0;
  #active = false;

  constructor(pool: Pool, rounds: number) {
    this.#pool = pool;
    this.#rounds = rounds;
  }

  /** Call when a process has served `job`. */
  noteRun(member: Member, job: Job): void {
    this.#lastRun = performance.now();
    if (!job.recipe.practice) return;
    this.#pupils.set(member, {
      job,
      roundsLeft: this.#pupils.get(member)?.roundsLeft ?? this.#rounds,
    });
    if (!this.#active) void this.#teach();
  }

  async #teach(): Promise<void> {
    this.#active = true;
    for (let member; (member = this.#pool.members.find((m) => this.#pupils.get(m)?.roundsLeft));) {
      const isQuiet =
        performance.now() - this.#lastRun >= QUIET_MS &&
        this.#pool.members.every(({ idleSince }) => idleSince !== undefined);
      if (isQuiet) await this.#round(member);
      // Lets a run that was waiting for the process have it.
      await sleep(isQuiet ? 0 : QUIET_MS, undefined, { ref: false });
    }
    this.#active = false;
  }

  async #round(member: Member): Promise<void> {
    const pupil = this.#pupils.get(member);
    const request = pupil?.job.recipe.practice?.();
    if (!pupil || !request) return;
    const { recipe, budgetBytes } = pupil.job;
    const signal = new AbortController().signal;
    const outcome = await this.#pool.lend(member, { budgetBytes, warming: true }, () =>
      member.process.serve({ ...request, env: recipe.env, practice: true }, signal),
    );
    if (outcome.doubt) void member.process.stop();
    pupil.roundsLeft = outcome.exitCode === 0 ? pupil.roundsLeft - 1 : 0;
  }
}
