import pLimit from 'p-limit';
import { uncancellable, type RunContext } from '../../system/context.js';
import { readBudget } from './budget.js';
import { ColdReasons } from './cold-reasons.js';
import type { WarmCommand } from './command.js';
import { Pool, type Member } from './pool.js';
import type { Request } from './protocol.js';
import { WarmProcess, type OnOutput, type Outcome } from './warm-process.js';

export interface Served {
  outcome: Outcome;
  process: WarmProcess;
  /** Undefined if the process was started for this request. */
  warmMs?: number;
}

// A config that never finishes loading must not hold up the warm-ups behind it.
const WARM_UP_MS = 120_000;

/** Starts, uses and replaces the processes of a pool. */
export class Processes {
  readonly pool: Pool;
  readonly #coldReasons = new ColdReasons();
  readonly #inTurn = pLimit(1);
  #closed = false;

  constructor(idleMs: number) {
    this.pool = new Pool(idleMs);
  }

  reasonToRunCold({ env }: RunContext, { identity }: WarmCommand): string | undefined {
    const budget = readBudget(env);
    return typeof budget === 'number' ? this.#coldReasons.find(identity, budget) : budget.reason;
  }

  /** Undefined if the daemon is stopping. */
  run(
    context: RunContext,
    command: WarmCommand,
    work: Omit<Request, 'env'>,
    onOutput: OnOutput,
  ): Promise<Served | undefined> {
    return this.#serve(context, command, work, { onOutput });
  }

  /** Warm-ups take turns, so that they use one core at most. */
  inTurn(work: () => Promise<void>): Promise<void> {
    return this.#inTurn(work);
  }

  /** Have one process loaded, or with `isExtra` one more than there is. */
  async warmUp(context: RunContext, command: WarmCommand, isExtra = false): Promise<void> {
    if (this.reasonToRunCold(context, command)) return;
    const { key, variant } = command.identity;
    const isBusy = (m: Member): boolean =>
      m.key === key && m.variant === variant && m.idleSince === undefined;
    if (!isExtra && this.pool.members.some(isBusy)) return;
    const signal = AbortSignal.any([context.signal, AbortSignal.timeout(WARM_UP_MS)]);
    await this.#serve({ ...context, signal }, command, command.launch.warmUp, { isExtra });
  }

  /** Have `count` processes for a command the next time, if they leave half of the memory free. */
  growTo(context: RunContext, command: WarmCommand, count: number): void {
    this.#later(async () => {
      const own = this.pool.members.filter(({ key }) => key === command.identity.key);
      const bytes = this.pool.bytes + (own[0]?.usage.bytes ?? Infinity);
      if (own.length >= count || bytes > Number(readBudget(context.env)) / 2) return;
      await this.warmUp(uncancellable(context), command, true);
    });
  }

  /** Have another process ready in place of one that has ended. */
  renew(context: RunContext, command: WarmCommand): void {
    this.#later(() => this.warmUp(uncancellable(context), command));
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.pool.stop(() => true);
  }

  /** A process that proves stale or unsuitable gives way to the next. */
  async #serve(
    context: RunContext,
    command: WarmCommand,
    work: Omit<Request, 'env'>,
    { onOutput, isExtra }: { onOutput?: OnOutput; isExtra?: boolean },
  ): Promise<Served | undefined> {
    const { launch, identity, terminal } = command;
    const request = { ...work, env: launch.env, terminal };
    const budgetBytes = Number(readBudget(context.env));
    const tried = new Set<Member>();
    for (;;) {
      context.signal.throwIfAborted();
      if (this.#closed) return undefined;
      const start = (): WarmProcess => new WarmProcess(context, launch);
      const member = this.pool.choose(identity, (m) => !isExtra && !tried.has(m), start);
      tried.add(member);
      const { process, usage } = member;
      const isNew = usage.bytes === 0;
      const began = performance.now();
      const lent = { budgetBytes, warming: !onOutput };
      const outcome = await this.pool.lend(member, lent, async () => {
        const outcome = await process.serve(request, context.signal, onOutput);
        const ms = performance.now() - began;
        if (outcome.started) usage.add({ isRun: !!onOutput, ms, bytes: process.memoryBytes });
        const { notReusable } = outcome;
        if (notReusable) {
          this.#coldReasons.add(identity, budgetBytes, notReusable.reason, notReusable.files);
        }
        if (notReusable || (isNew && !outcome.started)) void process.stop();
        else if (process.alive) this.#checkSize(context, command, member, budgetBytes);
        return outcome;
      });
      if (isNew) return { outcome, process };
      if (outcome.started) return { outcome, process, warmMs: performance.now() - began };
    }
  }

  #checkSize(context: RunContext, command: WarmCommand, member: Member, budgetBytes: number): void {
    const { usage, replacement } = member;
    if (replacement) return;
    if (usage.hasGrown(budgetBytes)) {
      member.replacement = 'awaited';
      this.#later(() =>
        this.warmUp(uncancellable(context), command, true).finally(() => this.pool.retire(member)),
      );
    } else if (usage.bytes > budgetBytes) {
      const megabytes = Math.ceil(usage.bytes / 2 ** 20);
      const reason = `it needs ${megabytes} MB to stay warm: raise HOOKD_RESIDENT_MB`;
      this.#coldReasons.add(command.identity, budgetBytes, reason);
    }
  }

  /** A warm-up that fails costs only time: the next run starts its own process. */
  #later(work: () => Promise<void>): void {
    this.#inTurn(work).catch(() => {});
  }
}
