// How the daemon runs a step's command. It follows package managers to what they would start, and
// gives that to a warm tool if it can. A shell script runs as a process, and hands its calls to
// such tools back through shim/call.sh, where they take the same way.

import { randomUUID } from 'node:crypto';
import { spawn } from '../system/process/spawn.js';
import { mayReadInput } from './calls/input.js';
import { commandsIn, mayBeServed, redirectCalls, type NestedRuns } from './calls/redirect.js';
import { PackageManagers } from './packages/ask.js';
import { followPackageManager, withoutInstalling, type Command } from './packages/follow.js';
import { mayBeWarm } from './warm/command.js';
import type { WarmTools } from './warm/index.js';
import type { WarmRun, WarmToolOptions } from './warm/result.js';

export interface CommandResult extends Pick<
  WarmRun,
  'exitCode' | 'output' | 'written' | 'replaced'
> {
  /** Absent if all of its work was done by warm tools. */
  coldReason?: string;
}

/** A command that a running script hands back. */
export interface HandedBack extends Command, Pick<WarmToolOptions, 'stdio'> {
  /** Its standard input is a pipe or a file. */
  hasInput: boolean;
}

/** A script that is running. */
interface OpenScript {
  signal: AbortSignal;
  repoRoot: string;
  runs: NestedRuns | undefined;
  coldReasons: string[];
  calls: Promise<unknown>[];
}

const DEEPEST_WARM_UP = 6;

export class Commands {
  readonly #warmTools: WarmTools;
  readonly #managers = new PackageManagers();
  readonly #open = new Map<string, OpenScript>();

  constructor(warmTools: WarmTools) {
    this.#warmTools = warmTools;
  }

  async run(given: Command, options: WarmToolOptions, runs?: NestedRuns): Promise<CommandResult> {
    const { context, argv, ...tried } = await this.#tryWarm(given, options);
    if (tried.result) return tried.result;

    const token = randomUUID();
    const redirected = tried.reason
      ? { argv, coldReasons: [tried.reason] }
      : redirectCalls(context, argv, token, runs);
    const { signal } = context;
    const { coldReasons } = redirected;
    const script: OpenScript = { signal, repoRoot: options.repoRoot, runs, coldReasons, calls: [] };
    this.#open.set(token, script);
    try {
      const { exitCode, stdout } = await spawn(context, redirected.argv, options);
      return { exitCode, output: stdout, coldReason: coldReasonOf(script) };
    } finally {
      this.#open.delete(token);
      // Files must not be put back under a tool that is still being stopped.
      if (signal.aborted) await Promise.allSettled(script.calls);
    }
  }

  /**
   * Serve a command for the script that `token` stands for. The answer is a warm tool's result, or
   * what the script has to run itself in the command's place.
   */
  serve(token: string, call: HandedBack): Promise<WarmRun | Command> {
    const script = this.#open.get(token);
    if (!script) return Promise.resolve(call);
    const signal = AbortSignal.any([script.signal, call.context.signal]);
    const serving = this.#serve(token, script, { ...call, context: { ...call.context, signal } });
    script.calls.push(serving);
    return serving;
  }

  /** Run a command only if a warm tool can, for a caller that has not asked for a commit. */
  async runIfWarm(given: Command, options: WarmToolOptions): Promise<WarmRun | undefined> {
    return (await this.#tryWarm(withoutInstalling(given), options)).result;
  }

  /** Load the tools that a command leads to, without touching any file. */
  async warm(given: Command, options: WarmToolOptions, depth = 0): Promise<void> {
    if (depth > DEEPEST_WARM_UP || !mayBeServed(given.context, given.argv)) return;
    const { context, argv } = await this.#follow(withoutInstalling(given), options);
    if (mayBeWarm(context, argv)) return this.#warmTools.warm(context, argv, options);
    for (const words of commandsIn(context, argv)) {
      await this.warm({ context, argv: words }, options, depth + 1);
    }
  }

  async #serve(token: string, script: OpenScript, call: HandedBack): Promise<WarmRun | Command> {
    const options = { stdio: call.stdio, repoRoot: script.repoRoot };
    const { context, argv, result, reason } = await this.#tryWarm(call, options, call.hasInput);
    if (result) return result;
    const redirected = reason
      ? { argv, coldReasons: [reason] }
      : redirectCalls(context, argv, token, script.runs);
    script.coldReasons.push(...redirected.coldReasons);
    return { context, argv: redirected.argv };
  }

  async #tryWarm(
    given: Command,
    options: WarmToolOptions,
    hasUnreadInput = false,
  ): Promise<Command & { result?: WarmRun; reason?: string }> {
    const command = await this.#follow(given, options);
    const { context, argv } = command;
    if (command.reason) return command;
    if (hasUnreadInput && mayBeWarm(context, argv) && mayReadInput(context, argv)) {
      return {
        ...command,
        reason: "it may read the script's input: add `</dev/null` if it does not",
      };
    }
    const result = await this.#warmTools.run(context, argv, options);
    return result.ran ? { ...command, result } : { ...command, reason: result.reason };
  }

  #follow(
    { context, argv }: Command,
    { stdio }: WarmToolOptions,
  ): Promise<Command & { reason?: string }> {
    return followPackageManager(this.#managers, { context, argv }, stdio === 'pty');
  }
}

function coldReasonOf({ coldReasons, calls, runs }: OpenScript): string | undefined {
  if (coldReasons.length > 0) return [...new Set(coldReasons)].slice(0, 3).join('; ');
  if (calls.length > 0) return undefined;
  return `it is a shell script that ${runs ? 'starts a run of its own' : 'reached no warm tool'}`;
}
