import { once } from 'node:events';
import type { WarmProcess } from './warm-process.js';

interface PoolLimits {
  idleMs: number;
}

/** What a process is for. */
export interface Identity {
  /** The same for every process that could serve a command in one folder. */
  key: string;
  /** The tool as it is installed. A process with another signature is out of date. */
  signature: string;
  /** What a process is started with and cannot take on later. Each kind of caller may need its own. */
  variant: string;
  tool: string;
  version: string;
  repository: string;
}

export interface Member extends Identity {
  process: WarmProcess;
  runs: number;
  /** Undefined while it is in use. */
  idleSince?: number;
  /** Set during a warm-up, which is worth waiting for. */
  warming?: Promise<unknown>;
  timer?: NodeJS.Timeout;
}

/** Lends out warm processes, and keeps their number and size in bounds. */
export class Pool {
  readonly #members = new Set<Member>();
  readonly #limits: PoolLimits;

  constructor(limits: PoolLimits) {
    this.#limits = limits;
  }

  get members(): Member[] {
    return [...this.#members].filter(({ process }) => process.alive);
  }

  /** Wait until no process for this is warming up. */
  async warmedUp({ key }: Identity, signal: AbortSignal): Promise<void> {
    for (
      let member;
      (member = this.members.find((m) => m.key === key && m.warming !== undefined));
    ) {
      signal.throwIfAborted();
      const done = new AbortController();
      await Promise.race([member.warming, once(signal, 'abort', { signal: done.signal })]);
      done.abort();
    }
  }

  /**
   * An idle process, or else a new one. Nobody queues behind a run: a second process is never
   * slower than a cold run, and is there for the next time.
   */
  choose(identity: Identity, tried: ReadonlySet<Member>, start: () => WarmProcess): Member {
    const idle = this.members.filter((m) => m.key === identity.key && m.idleSince !== undefined);
    for (const { signature, process } of idle) {
      if (signature !== identity.signature) void process.stop();
    }
    return (
      idle.find((m) => m.process.alive && m.variant === identity.variant && !tried.has(m)) ??
      this.#add(identity, start())
    );
  }

  /** Have a process to oneself during `work`. Call this in the same tick as `choose`. */
  async lend<Result>(
    member: Member,
    { budgetBytes, warming }: { budgetBytes: number; warming: boolean },
    work: () => Promise<Result>,
  ): Promise<Result> {
    clearTimeout(member.timer);
    member.idleSince = undefined;
    const working = work().finally(() => {
      member.warming = undefined;
      this.#takeBack(member, budgetBytes);
    });
    if (warming) member.warming = working.catch(() => {});
    return working;
  }

  async stop(which: (member: Member) => boolean): Promise<void> {
    await Promise.all([...this.#members].filter(which).map(({ process }) => process.stop()));
  }

  // Those idle longest go, until all fit in the budget.
  #takeBack(member: Member, budgetBytes: number): void {
    const { process } = member;
    if (process.memoryBytes > budgetBytes) void process.stop();
    if (!process.alive) return;
    member.idleSince = performance.now();
    member.timer = setTimeout(() => void process.stop(), this.#limits.idleMs).unref();

    const { members } = this;
    let total = members.reduce((sum, { process }) => sum + process.memoryBytes, 0);
    const idle = members.filter(({ idleSince }) => idleSince !== undefined);
    for (const oldest of idle.sort((a, b) => (a.idleSince ?? 0) - (b.idleSince ?? 0))) {
      if (total <= budgetBytes) break;
      total -= oldest.process.memoryBytes;
      void oldest.process.stop();
    }
  }

  #add(identity: Identity, process: WarmProcess): Member {
    const member: Member = { ...identity, process, runs: 0 };
    this.#members.add(member);
    void process.ended.then(() => {
      clearTimeout(member.timer);
      this.#members.delete(member);
    });
    return member;
  }
}
