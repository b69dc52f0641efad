import { once } from 'node:events';
import os from 'node:os';
import { Usage } from './usage.js';
import type { WarmProcess } from './warm-process.js';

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
  usage: Usage;
  /** Undefined while it is in use. */
  idleSince?: number;
  /** Set during a warm-up, which is worth waiting for. */
  warming?: Promise<unknown>;
  /** It has grown. It serves on until its replacement is warm, and then goes. */
  replacement?: 'awaited' | 'ready';
  timer?: NodeJS.Timeout;
}

// A tool that reads a variable which differs in each commit would otherwise leave a process each time.
const MOST_FOR_ONE_TOOL = Math.max(3, os.availableParallelism());

/** Lends out warm processes, and keeps their number and size in bounds. */
export class Pool {
  readonly #members = new Set<Member>();
  readonly #idleMs: number;

  constructor(idleMs: number) {
    this.#idleMs = idleMs;
  }

  get members(): Member[] {
    return [...this.#members].filter(({ process }) => process.alive);
  }

  get bytes(): number {
    // One that is being replaced must not push others out for the moment that both exist.
    return this.members.reduce((sum, m) => sum + (m.replacement ? 0 : m.usage.bytes), 0);
  }

  /** The processes that could take a request now. */
  idleFor({ key, signature, variant }: Identity): Member[] {
    return this.#idle.filter(
      (m) => m.key === key && m.signature === signature && m.variant === variant,
    );
  }

  /** Wait for a process that is warming up, unless another is ready. */
  async warmedUp(identity: Identity, signal: AbortSignal): Promise<void> {
    const isAwaited = ({ key, variant, warming }: Member): boolean =>
      key === identity.key && variant === identity.variant && warming !== undefined;
    for (let member; (member = this.members.find(isAwaited));) {
      if (this.idleFor(identity).length > 0) return;
      signal.throwIfAborted();
      const done = new AbortController();
      await Promise.race([member.warming, once(signal, 'abort', { signal: done.signal })]);
      done.abort();
    }
  }

  /**
   * An idle process that `isWanted`, or else a new one. Nobody queues behind a run: a second
   * process is never slower than a cold run, and is there for the next time.
   */
  choose(identity: Identity, isWanted: (m: Member) => boolean, start: () => WarmProcess): Member {
    for (const { key, signature, process } of this.#idle) {
      if (key === identity.key && signature !== identity.signature) void process.stop();
    }
    return this.idleFor(identity).find(isWanted) ?? this.#add(identity, start());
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

  /** Let a process that has grown go, as soon as no run is using it. */
  retire(member: Member): void {
    member.replacement = 'ready';
    if (member.idleSince !== undefined) void member.process.stop();
  }

  async stop(which: (member: Member) => boolean): Promise<void> {
    await Promise.all([...this.#members].filter(which).map(({ process }) => process.stop()));
  }

  get #idle(): Member[] {
    return this.members.filter(({ idleSince }) => idleSince !== undefined);
  }

  #takeBack(member: Member, budgetBytes: number): void {
    const { process, usage } = member;
    const neverFits = usage.bytes > budgetBytes && !member.replacement;
    if (neverFits || member.replacement === 'ready') void process.stop();
    if (!process.alive) return;
    const now = performance.now();
    member.idleSince = now;
    member.timer = setTimeout(() => void process.stop(), this.#idleMs).unref();

    const siblings = this.#idle.filter(({ key }) => key === member.key);
    siblings.sort((a, b) => (b.idleSince ?? 0) - (a.idleSince ?? 0));
    for (const oldest of siblings.slice(MOST_FOR_ONE_TOOL)) void oldest.process.stop();

    const worthOf = (m: Member): number => m.usage.worth(now - (m.idleSince ?? now));
    const candidates = this.#idle.filter(({ replacement }) => !replacement);
    for (const least of candidates.sort((a, b) => worthOf(a) - worthOf(b))) {
      if (this.bytes <= budgetBytes) break;
      void least.process.stop();
    }
  }

  #add(identity: Identity, process: WarmProcess): Member {
    const member: Member = { ...identity, process, usage: new Usage() };
    this.#members.add(member);
    void process.ended.then(() => {
      clearTimeout(member.timer);
      this.#members.delete(member);
    });
    return member;
  }
}
