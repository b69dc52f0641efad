import path from 'node:path';
import type { WarmToolEvent } from '../../protocol.js';
import type { NodeTool } from '../tool.js';
import { packageOf } from './callers.js';
import { Observations } from './observations.js';
import { Packages } from './packages.js';
import { isRenewedParserModule } from './plugins.js';

// Past this, checking them all before a run takes much of the time that being warm saves.
const MOST_OBSERVATIONS = 20_000;

/** Keeps the record of what this process depends on, and tells the daemon what it has seen. */
export class DependencyTracker {
  readonly tool: NodeTool;
  /** The real path of the tool's script. */
  readonly script: string;
  readonly send: (event: WarmToolEvent) => void;
  readonly packages = new Packages();
  /** The project's own modules that were loaded. */
  readonly configs = new Set<string>();
  /** True while the tracker itself is using the file system. */
  isPaused = false;
  /** A change to any of these ends the process. */
  readonly #observations = new Observations();
  #isInRun = false;
  #wrote = false;
  #isNotReusable = false;

  constructor(tool: NodeTool, script: string, send: (event: WarmToolEvent) => void) {
    this.tool = tool;
    this.script = script;
    this.send = send;
  }

  begin(): void {
    this.#wrote = false;
    this.#isInRun = true;
    this.send({ type: 'started' });
  }

  end(): void {
    this.#isInRun = false;
  }

  isOwn(file: string | undefined): boolean {
    return this.tool.own.test(packageOf(file) ?? '');
  }

  /** Whether a module is evaluated again for each run, and so carries nothing over. */
  isReloaded(file: string | undefined): boolean {
    if (!file?.startsWith('/')) return false;
    const name = packageOf(file);
    return name === undefined || this.isReloadedAlone(file) || this.packages.isReloaded(name);
  }

  /** Whether a package's module is evaluated again for each run while the rest of it stays. */
  isReloadedAlone(file: string): boolean {
    return (
      file === this.script || Boolean(this.tool.reloaded?.test(file)) || isRenewedParserModule(file)
    );
  }

  /** Depend on a file's content or a folder's names. Returns whether it exists. */
  watch(file: string): boolean {
    return this.untracked(() => this.#observations.watch(file));
  }

  isWatched(file: string): boolean {
    return this.#observations.isWatched(file);
  }

  /** Depend on whether a path is a `file`, a `folder` or `absent`. */
  probe(file: string): string {
    return this.untracked(() => this.#observations.probe(file));
  }

  /** Depend on where a path leads. */
  follow(file: string): void {
    this.untracked(() => this.#observations.follow(file));
  }

  unchanged(): boolean {
    if (this.#isNotReusable || this.#observations.size > MOST_OBSERVATIONS) return false;
    return this.untracked(() => this.#observations.unchanged());
  }

  noteWrite(): void {
    if (this.#isInRun && !this.#wrote) this.send({ type: 'wrote' });
    this.#wrote = true;
  }

  /** Code in `file` has done something that it might do only once, or remember the result of. */
  noteSideEffect(file: string | undefined, effect: string): void {
    const name = packageOf(file);
    if (file?.startsWith('/') && (name === undefined || this.isReloadedAlone(file))) return;
    if (!name || this.isOwn(file)) return this.blame(file, effect);
    this.packages.noteEffect(name, effect);
    this.packages.reloadForEachRun(name);
  }

  /** Code in `file` has done something that rules out another run in this process. */
  blame(file: string | undefined, what: string): void {
    const culprit = packageOf(file) ?? (file ? path.relative('.', file) : 'a config or plugin');
    const remedy = this.isOwn(file) ? 'fix what it reports' : 'avoid that';
    this.markNotReusable(`${culprit} ${what}; ${remedy} to keep the tool warm`);
  }

  /** This run is sound, and the next might not be. Between runs, the next finds the process stale. */
  markNotReusable(reason: string): void {
    if (this.#isInRun && !this.#isNotReusable) {
      this.send({ type: 'not-reusable', reason, files: [...this.configs] });
    }
    this.#isNotReusable = true;
  }

  /** Leave this run to a cold process, unless it is too late for that. */
  abandon(reason: string): void {
    if (this.#wrote) return this.markNotReusable(reason);
    this.send({ type: 'not-reusable', reason, files: [...this.configs], abandoned: true });
    process.kill(process.pid, 'SIGKILL');
  }

  /** Use the file system without that being recorded. */
  untracked<Value>(observe: () => Value): Value {
    const { isPaused } = this;
    this.isPaused = true;
    try {
      return observe();
    } finally {
      this.isPaused = isPaused;
    }
  }
}
