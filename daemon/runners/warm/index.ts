import type { RunContext } from '../../system/context.js';
import { OutputBuffer } from '../../system/process/output-buffer.js';
import { spawn } from '../../system/process/spawn.js';
import { planWarmCommand, smallestBatchOf, type WarmCommand } from './command.js';
import { toBase64 } from './launch.js';
import { Processes } from './processes.js';
import { joinRuns, type WarmRun, type WarmToolOptions, type WarmToolResult } from './result.js';
import { divide, divisible, Speeds, type Divisible } from './spread.js';

export interface WarmToolStatus {
  tool: string;
  version: string;
  repository: string;
  pid: number;
  memoryBytes: number;
  runs: number;
  idleMs: number;
}

/** The tools that one daemon keeps warm. */
export class WarmTools {
  readonly #processes: Processes;
  readonly #speeds = new Speeds();

  constructor({ idleMs = 30 * 60_000 } = {}) {
    this.#processes = new Processes(idleMs);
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
    const { identity, launch } = command;
    const { pool } = this.#processes;
    await pool.warmedUp(identity, context.signal);
    const reason = this.#processes.reasonToRunCold(context, command);
    if (reason) return { ran: false, reason };
    if (launch.through) return launch.through(options, (...call) => this.run(...call));

    const { files = [], cores = 1 } = options.spread ?? {};
    const whole = divisible(context, argv, identity, files);
    const wanted = whole ? Math.min(cores, this.#speeds.processesFor(identity, whole)) : 1;
    // Starting a process would take longer than its share, so only those that are warm get one.
    const count = Math.min(wanted, pool.idleFor(identity).length);
    const result =
      whole && count > 1
        ? await this.#runInParts(context, divide(whole, count), options)
        : await this.#runOnce(context, command, options, whole);
    if (count < wanted) this.#processes.growTo(context, command, wanted);
    return result;
  }

  /** Load a tool without touching any file. */
  warm(context: RunContext, argv: readonly string[], options: WarmToolOptions): Promise<void> {
    return this.#processes.inTurn(async () => {
      context.signal.throwIfAborted();
      const command = await planWarmCommand(context, argv, options);
      if (command && !('reason' in command)) await this.#processes.warmUp(context, command);
    });
  }

  /** The fewest files worth a batch of their own, for a tool that is kept warm. */
  smallestBatch(context: RunContext, argv: readonly string[]): number | undefined {
    return smallestBatchOf(context, argv);
  }

  list(): WarmToolStatus[] {
    const { members } = this.#processes.pool;
    return members.map(({ tool, version, repository, process, usage, idleSince }) => ({
      ...{ tool, version, repository, runs: usage.runs },
      pid: process.pid,
      memoryBytes: process.memoryBytes,
      idleMs: idleSince === undefined ? 0 : Math.round(performance.now() - idleSince),
    }));
  }

  /** Stop the processes of one repository, or of all, that no run is using. */
  async release(repoRoot?: string): Promise<void> {
    await this.#processes.pool.stop(
      ({ repository, idleSince, warming }) =>
        (idleSince ?? warming) !== undefined && (repoRoot === undefined || repository === repoRoot),
    );
  }

  close(): Promise<void> {
    return this.#processes.close();
  }

  async #runOnce(
    context: RunContext,
    command: WarmCommand,
    { maxBytes, input = '', stdio, onOutput }: WarmToolOptions,
    files: Divisible | undefined,
  ): Promise<WarmToolResult> {
    const { args, crash } = command.launch;
    const buffers = { output: new OutputBuffer(maxBytes), stdout: new OutputBuffer(maxBytes) };
    const request = { args, input: toBase64(input), separate: stdio === 'separate' };
    const served = await this.#processes.run(context, command, request, (chunk, stream) => {
      buffers[stream].append(chunk);
      onOutput?.(chunk);
    });
    if (!served) return { ran: false, reason: 'the daemon is stopping' };
    const { outcome, process, warmMs } = served;
    if (outcome.notReusable?.abandoned) return { ran: false, reason: outcome.notReusable.reason };
    if (!outcome.started) return { ran: false, reason: 'its process could not be started' };
    const { exitCode, written, replaced } = outcome;
    const output = buffers.output.toBuffer();
    if (exitCode < 0 || (exitCode > 0 && crash?.test(output.toString('latin1')))) {
      await process.stop();
      if (!outcome.wrote) return { ran: false, reason: 'it crashed, and was run again' };
    } else if (outcome.exited) {
      // The tool ended its own process, as some do when they fail: have another ready for the retry.
      this.#processes.renew(context, command);
    }
    if (files && warmMs) this.#speeds.record(command.identity, files, warmMs);
    return { ran: true, exitCode, output, stdout: buffers.stdout.toBuffer(), written, replaced };
  }

  async #runInParts(
    context: RunContext,
    parts: readonly Divisible[],
    { onOutput, ...options }: WarmToolOptions,
  ): Promise<WarmRun> {
    const running = parts.map(async ({ head, files }): Promise<WarmRun> => {
      const argv = [...head, ...files];
      const result = await this.run(context, argv, { ...options, spread: { files, cores: 1 } });
      if (result.ran) return result;
      // Another part may have fixed its files by now, so it is too late to decline the whole.
      const { exitCode, stdout } = await spawn(context, argv, options);
      return { ran: true, exitCode, output: stdout, stdout: Buffer.alloc(0) };
    });
    // Files must not be put back under a part that is still running.
    await Promise.allSettled(running);
    const joined = joinRuns(await Promise.all(running));
    onOutput?.(joined.output);
    return joined;
  }
}
