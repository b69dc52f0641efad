import fs from 'node:fs';
import type { Socket } from 'node:net';
import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Caller } from '../../api-schema/common.js';
import type { WarmResult } from '../../api-schema/daemon.js';
import type { ParamsOf } from '../../api-schema/methods.js';
import { Repositories } from '../background/repositories.js';
import type { Emit, RunOutcome } from '../engine/events.js';
import type { RunRequest } from '../engine/request.js';
import { runHooks } from '../engine/run.js';
import { Services } from '../engine/services.js';
import { WARMING_EVENTS } from '../git/events.js';
import { enterRepository } from '../git/repository.js';
import { Commands } from '../runners/commands.js';
import { WarmTools } from '../runners/warm/index.js';
import { patchEnvironment, type Environment, type RunContext } from '../system/context.js';
import { isExpected, UsageError } from '../system/errors.js';
import { statOrNothing } from '../system/inputs.js';
import { buildOnDisk } from '../system/installation.js';
import { ActiveRuns } from './active-runs.js';
import type { Address } from './address.js';
import { Listeners } from './listeners.js';
import { Metrics } from './metrics.js';

const PLAIN_PATH = '/usr/local/bin:/usr/bin:/bin';

/** The daemon's state, and the work that requests set going. */
export class Daemon {
  readonly startedAt = new Date();
  readonly address: Address;
  readonly log: Logger;
  readonly services: Services;
  readonly runs = new ActiveRuns();
  readonly repositories: Repositories;
  readonly listeners = new Listeners();
  readonly metrics = new Metrics(() => this.services.warmTools?.list().length ?? 0);
  /** Resolves with the reason once it takes no more requests. */
  readonly leaving: Promise<string>;
  isLeaving = false;

  readonly #env: Environment;
  readonly #build = buildOnDisk();
  readonly #background = new AbortController();
  /** Cancels each call that is being answered. */
  readonly #calls = new Set<() => void>();
  readonly #work = new Set<Promise<unknown>>();
  #leave!: (reason: string) => void;
  #lastBusy = Date.now();

  constructor(env: Environment, address: Address, log: Logger) {
    this.#env = env;
    this.address = address;
    this.log = log;
    const warmTools = new WarmTools();
    const commands = new Commands(warmTools);
    this.services = new Services(env, { isDaemon: true, warmTools, commands });
    this.repositories = new Repositories({
      services: this.services,
      log,
      signal: this.#background.signal,
      publish: (event) => this.listeners.send(() => event),
      hasActiveRun: (root) => this.runs.list().some((run) => run.repo === root),
      inBackground: (what, work) => this.inBackground(what, work),
    });
    this.leaving = new Promise((resolve) => (this.#leave = resolve));
  }

  /** The context of a request. A caller that sent no environment gets its repository's last. */
  contextFor(
    caller: Caller & { pid?: number },
    signal: AbortSignal = this.#background.signal,
  ): RunContext {
    if (!path.isAbsolute(caller.cwd) || !statOrNothing(caller.cwd)?.isDirectory()) {
      throw new UsageError(
        `\`cwd\` must be the absolute path of a folder, not ${JSON.stringify(caller.cwd)}.`,
      );
    }
    const cwd = fs.realpathSync.native(caller.cwd);
    const last = caller.env ? undefined : this.repositories.lastCaller(cwd);
    // Which state is used is the daemon's identity, not the caller's choice.
    const env = patchEnvironment(caller.env ?? last?.env ?? this.#plainEnvironment(), {
      HOOKD_HOME: this.#env.HOOKD_HOME,
    });
    const notify: RunContext['notify'] = ({ level, message }) =>
      this.log[level === 'info' ? 'info' : 'warn']({ cwd }, message);
    return {
      cwd,
      env,
      umask: caller.umask ?? last?.umask ?? 0o022,
      pid: caller.pid,
      signal,
      notify,
    };
  }

  /** For work that nobody asked for. */
  ownContext(): RunContext {
    return this.contextFor({ cwd: '/', env: this.#plainEnvironment() });
  }

  run(
    caller: Caller & Pick<RunContext, 'pid' | 'terminal' | 'outputBacklog'>,
    request: RunRequest,
    controller: AbortController,
    emit?: Emit,
  ): Promise<RunOutcome> {
    const { terminal, outputBacklog } = caller;
    const context = { ...this.contextFor(caller, controller.signal), terminal, outputBacklog };
    const broadcast = this.listeners.forRun();
    const running = this.runs.track(controller, (listener) =>
      runHooks(context, request, this.services, (event) => {
        listener(event);
        emit?.(event);
        broadcast(event);
      }),
    );
    void this.track(
      running.then(
        (outcome) => this.#afterRun(context, request, outcome),
        () => undefined,
      ),
    );
    return running;
  }

  /** The controller of `work` is aborted when its caller hangs up, or the daemon is stopped. */
  async whileConnected<T>(
    socket: Socket,
    work: (controller: AbortController) => Promise<T>,
  ): Promise<T> {
    const controller = new AbortController();
    const cancel = (): void => controller.abort();
    socket.on('end', cancel).on('close', cancel);
    if (socket.readableEnded || socket.destroyed) cancel();
    this.#calls.add(cancel);
    try {
      return await work(controller);
    } finally {
      socket.off('end', cancel).off('close', cancel);
      this.#calls.delete(cancel);
    }
  }

  async warm(caller: ParamsOf<'repo.warm'>): Promise<WarmResult> {
    const context = await enterRepository(this.contextFor(caller));
    return this.track(this.repositories.visit(context, caller.color).warm());
  }

  inBackground(what: string, work: () => Promise<unknown>): void {
    if (this.isLeaving) return;
    this.track(work()).catch((err: unknown) => {
      if (!this.#background.signal.aborted) {
        this.log[isExpected(err) ? 'warn' : 'error']({ err }, `${what} failed`);
      }
    });
  }

  /** The daemon is not idle, and does not exit, until `work` has ended. */
  track<T>(work: Promise<T>): Promise<T> {
    const done = (): void => {
      this.#work.delete(work);
      this.#lastBusy = Date.now();
    };
    this.#work.add(work);
    work.then(done, done);
    return work;
  }

  idleMs(): number {
    return this.#work.size > 0 ? 0 : Date.now() - this.#lastBusy;
  }

  /** Whether the code on disk is no longer the code that is running. */
  isOutdated(): boolean {
    return buildOnDisk() !== this.#build;
  }

  /** Take no more requests, and exit when the runs in progress have ended. */
  retire(reason: string): void {
    this.isLeaving = true;
    this.#background.abort();
    this.#leave(reason);
  }

  /** The same, and cancel those runs and any other calls. */
  stop(reason: string): void {
    this.retire(reason);
    for (const cancel of this.#calls) cancel();
  }

  async close(): Promise<void> {
    while (this.#work.size > 0) await Promise.allSettled(this.#work);
    this.listeners.close();
    await this.repositories.close();
    await this.services.close();
  }

  async #afterRun(caller: RunContext, request: RunRequest, outcome: RunOutcome): Promise<void> {
    // The caller gets its verdict before the history is written.
    await nextTurn();
    this.services.record(outcome);
    this.metrics.record(outcome);
    this.runs.forget(outcome.id);
    const { id, repo, event, status, durationMs, error } = outcome;
    if (error !== undefined && !isExpected(error)) this.log.error({ err: error, id }, 'bug');
    if (outcome.steps.length > 0 || status !== 'passed') {
      this.log.info({ id, repo, event, status, durationMs }, 'run');
    }
    if (!fs.existsSync(repo)) return;
    this.inBackground('pre-warming', async () => {
      const { cwd, env, umask } = caller;
      const repository = this.repositories.visit(
        await enterRepository(this.contextFor({ cwd, env, umask })),
        request.color,
      );
      if (request.fired && WARMING_EVENTS.includes(event)) await repository.warm();
      else if (outcome.steps.length > 0) await repository.ran();
    });
  }

  #plainEnvironment(): Environment {
    const folders = Object.entries(this.#env).filter(([name]) =>
      /^(HOME|XDG_\w+_HOME)$/.test(name),
    );
    return { ...Object.fromEntries(folders), PATH: PLAIN_PATH };
  }
}
