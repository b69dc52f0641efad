import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { uncancellable, type RunContext } from '../../system/context.js';
import { Inputs } from '../../system/inputs.js';
import { OutputBuffer } from '../../system/process/output-buffer.js';
import { planWarmCommand, smallestBatchOf, type WarmCommand } from './command.js';
import { readBudget } from './budget.js';
import { Pool, type Member } from './pool.js';
import type { Request } from './protocol.js';
import { toBase64 } from './launch.js';
import { WarmProcess, type OnOutput, type Outcome } from './warm-process.js';

export interface WarmToolOptions {
  /** As for `spawn`. With `separate`, `output` is standard error alone. */
  stdio: 'merged' | 'pty' | 'separate';
  input?: Uint8Array | string;
  maxBytes?: number;
  onOutput?: (chunk: Buffer) => void;
  repoRoot: string;
}

export type WarmToolResult =
  | {
      ran: true;
      exitCode: number;
      output: Buffer;
      stdout: Buffer;
      /**
       * For the real path of each file that the tool wrote, the hex SHA-256 of what it left there.
       * Undefined if it may have changed anything else: it started a program or a thread, removed
       * a file that was there, or ended its process.
       */
      written?: ReadonlyMap<string, string>;
      /** The same for what those files held before the tool first wrote them. */
      replaced?: ReadonlyMap<string, string>;
    }
  /** No file has changed. `reason` says why a known tool must run cold. */
  | { ran: false; reason?: string };

export interface WarmToolStatus {
  tool: string;
  version: string;
  repository: string;
  pid: number;
  memoryBytes: number;
  runs: number;
  idleMs: number;
}

/** Why a tool's process could not be used again. The tool runs cold for as long as this holds. */
interface ColdReason {
  reason: string;
  signature: string;
  inputs: Inputs;
  until: number;
}

const DEFAULT_LIMITS = { idleMs: 30 * 60_000 };

// The cause may have been one odd file, and trying again costs no more than a cold run.
const COLD_MS = 10 * 60_000;

// A config that never finishes loading must not hold up the warm-ups behind it.
const WARM_UP_MS = 120_000;

/** The tools that one daemon keeps warm. */
export class WarmTools {
  readonly #pool: Pool;
  readonly #coldReasons = new LRUCache<string, ColdReason>({ max: 256 });
  readonly #inTurn = pLimit(1);
  #closed = false;

  constructor(limits: Partial<typeof DEFAULT_LIMITS> = {}) {
    this.#pool = new Pool({ ...DEFAULT_LIMITS, ...limits });
  }

  /** Run a command in a warm process, if that is sure to equal running it cold. */
  async run(
    context: RunContext,
    argv: readonly string[],
    options: WarmToolOptions,
  ): Promise<WarmToolResult> {
    context.signal.throwIfAborted();
    const command = await planWarmCommand(context, argv, options);
    if (!command || 'reason' in command) return { ran: false, ...command };
    await this.#pool.warmedUp(command.identity, context.signal);
    const reason = this.#reasonToRunCold(context, command);
    if (reason) return { ran: false, reason };

    const { maxBytes, input = '', stdio } = options;
    const buffers = { output: new OutputBuffer(maxBytes), stdout: new OutputBuffer(maxBytes) };
    const request = {
      args: command.launch.args,
      input: toBase64(input),
      separate: stdio === 'separate',
    };
    const served = await this.#serve(context, command, request, (chunk, stream) => {
      buffers[stream].append(chunk);
      options.onOutput?.(chunk);
    });
    if (!served) return { ran: false, reason: 'the daemon is stopping' };
    const { outcome, process } = served;
    if (outcome.notReusable?.abandoned) return { ran: false, reason: outcome.notReusable.reason };
    if (!outcome.started) return { ran: false, reason: 'its process could not be started' };
    const { exitCode, written, replaced } = outcome;
    const output = buffers.output.toBuffer();
    if (exitCode < 0 || (exitCode > 0 && command.launch.crash?.test(output.toString('latin1')))) {
      await process.stop();
      if (!outcome.wrote) return { ran: false, reason: 'it crashed, and was run again' };
    } else if (outcome.exited) {
      // It called `exit`, as commitlint does on a bad message: have another ready for the retry.
      this.warm(uncancellable(context), argv, options).catch(() => {});
    }
    return { ran: true, exitCode, output, stdout: buffers.stdout.toBuffer(), written, replaced };
  }

  /** Load a tool without touching any file. Warm-ups take turns, so that they use one core at most. */
  async warm(
    context: RunContext,
    argv: readonly string[],
    options: WarmToolOptions,
  ): Promise<void> {
    await this.#inTurn(async () => {
      context.signal.throwIfAborted();
      const command = await planWarmCommand(context, argv, options);
      if (!command || 'reason' in command || this.#reasonToRunCold(context, command)) return;
      await this.#pool.warmedUp(command.identity, context.signal);
      const { key } = command.identity;
      if (this.#pool.members.some((m) => m.key === key && m.idleSince === undefined)) return;
      const signal = AbortSignal.any([context.signal, AbortSignal.timeout(WARM_UP_MS)]);
      await this.#serve({ ...context, signal }, command, command.launch.warmUp);
    });
  }

  /** The fewest files worth a batch of their own, for a tool that is kept warm. */
  smallestBatch(context: RunContext, argv: readonly string[]): number | undefined {
    return smallestBatchOf(context, argv);
  }

  list(): WarmToolStatus[] {
    return this.#pool.members.map(({ tool, version, repository, process, runs, idleSince }) => ({
      ...{ tool, version, repository, runs },
      pid: process.pid,
      memoryBytes: process.memoryBytes,
      idleMs: idleSince === undefined ? 0 : Math.round(performance.now() - idleSince),
    }));
  }

  /** Stop the processes of one repository, or of all, that no run is using. */
  async release(repoRoot?: string): Promise<void> {
    await this.#pool.stop(
      ({ repository, idleSince, warming }) =>
        (idleSince ?? warming) !== undefined && (repoRoot === undefined || repository === repoRoot),
    );
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#pool.stop(() => true);
  }

  /** A run, or without `onOutput` a warm-up. A process that proves stale gives way to the next. */
  async #serve(
    context: RunContext,
    command: WarmCommand,
    work: Omit<Request, 'env'>,
    onOutput?: OnOutput,
  ): Promise<{ outcome: Outcome; process: WarmProcess } | undefined> {
    const { launch, identity, terminal } = command;
    const request = { ...work, env: launch.env, terminal };
    const budgetBytes = Number(readBudget(context.env));
    const tried = new Set<Member>();
    for (;;) {
      context.signal.throwIfAborted();
      if (this.#closed) return undefined;
      const start = (): WarmProcess => new WarmProcess(context, launch, command.terminal);
      const member = this.#pool.choose(identity, tried, start);
      tried.add(member);
      const isNew = member.process.memoryBytes === 0;
      const outcome = await this.#pool.lend(
        member,
        { budgetBytes, warming: !onOutput },
        async () => {
          const outcome = await member.process.serve(request, context.signal, onOutput);
          if (onOutput && outcome.started) member.runs++;
          if (outcome.notReusable) this.#remember(command, outcome.notReusable);
          if (outcome.notReusable || (isNew && !outcome.started)) void member.process.stop();
          return outcome;
        },
      );
      if (outcome.started || isNew) return { outcome, process: member.process };
    }
  }

  #remember(
    { identity }: WarmCommand,
    { reason, files }: NonNullable<Outcome['notReusable']>,
  ): void {
    const inputs = new Inputs();
    for (const file of files) inputs.watch(file);
    const signature = identity.signature + identity.variant;
    this.#coldReasons.set(identity.key, { reason, signature, inputs, until: Date.now() + COLD_MS });
  }

  #reasonToRunCold({ env }: RunContext, { identity }: WarmCommand): string | undefined {
    const budget = readBudget(env);
    if (typeof budget !== 'number') return budget.reason;
    const cold = this.#coldReasons.get(identity.key);
    const holds =
      cold?.signature === identity.signature + identity.variant && Date.now() < cold.until;
    return holds && cold.inputs.unchanged() ? cold.reason : undefined;
  }
}
