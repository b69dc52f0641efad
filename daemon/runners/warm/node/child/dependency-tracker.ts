import fs from 'node:fs';
import { Inputs, statOrNothing } from '../../../../system/inputs.js';
import type { WarmToolEvent } from '../../protocol.js';
import type { NodeTool } from '../tools.js';
import { packageOf } from './callers.js';
import { isUnknownPlugin } from './plugins.js';

// Past this, checking them all before a run takes much of the time that being warm saves.
const MOST_OBSERVATIONS = 20_000;

/** Keeps the record of what this process depends on, and tells the daemon what it has seen. */
export class DependencyTracker {
  readonly tool: NodeTool;
  /** The real path of the tool's script. */
  readonly script: string;
  readonly send: (event: WarmToolEvent) => void;
  /** Packages loaded afresh for each run because they import something that is. */
  readonly dependents = new Set<string>();
  /** Packages loaded afresh for each run because of something they did, and what that was. */
  readonly withSideEffects = new Map<string, string>();
  /** The project's own modules that were loaded. */
  readonly configs = new Set<string>();
  /** True while the tracker itself is using the file system. */
  isPaused = false;
  readonly #inputs = new Inputs();
  readonly #watched = new Map<string, boolean>();
  readonly #kinds = new Map<string, string>();
  readonly #targets = new Map<string, string>();
  #wrote = false;
  #isNotReusable = false;

  constructor(tool: NodeTool, script: string, send: (event: WarmToolEvent) => void) {
    this.tool = tool;
    this.script = script;
    this.send = send;
  }

  begin(): void {
    this.#wrote = false;
    this.send({ type: 'started' });
  }

  isOwn(file: string | undefined): boolean {
    return this.tool.own.test(packageOf(file) ?? '');
  }

  /** Whether a module is evaluated again for each run, and so carries nothing over. */
  isReloaded(file: string | undefined): boolean {
    if (!file?.startsWith('/')) return false;
    if (file === this.script || this.tool.reloaded?.test(file)) return true;
    const name = packageOf(file);
    if (name === undefined) return true;
    return this.dependents.has(name) || this.withSideEffects.has(name) || isUnknownPlugin(name);
  }

  /** Depend on a file's content or a folder's names. Returns whether it exists. */
  watch(path: string): boolean {
    return this.#note(this.#watched, path, () => this.#inputs.watch(path) !== undefined);
  }

  isWatched(path: string): boolean {
    return this.#watched.has(path);
  }

  /** Depend on whether a path is a `file`, a `folder` or `absent`. */
  probe(path: string): string {
    return this.#note(this.#kinds, path, kindOf);
  }

  /** Depend on where a path leads. */
  follow(path: string): void {
    this.#note(this.#targets, path, targetOf);
  }

  unchanged(): boolean {
    if (this.#watched.size + this.#kinds.size > MOST_OBSERVATIONS) return false;
    return this.untracked(
      () =>
        [...this.#kinds].every(([path, kind]) => kindOf(path) === kind) &&
        [...this.#targets].every(([path, target]) => targetOf(path) === target) &&
        this.#inputs.unchanged(),
    );
  }

  noteWrite(): void {
    if (!this.#wrote) this.send({ type: 'wrote' });
    this.#wrote = true;
  }

  /** Code in `file` has done something that it might do only once, or remember the result of. */
  noteSideEffect(file: string | undefined, effect: string): void {
    const name = packageOf(file);
    if (this.isReloaded(file)) return;
    if (name && !this.isOwn(file)) this.withSideEffects.set(name, `${name} ${effect}`);
    else this.markNotReusable(`${name ?? 'a plugin'} ${effect}`);
  }

  /** This run is sound, and the next might not be. */
  markNotReusable(reason: string): void {
    if (!this.#isNotReusable) this.send({ type: 'not-reusable', reason, files: [...this.configs] });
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

  #note<Value>(seen: Map<string, Value>, path: string, observe: (path: string) => Value): Value {
    if (!seen.has(path)) {
      seen.set(
        path,
        this.untracked(() => observe(path)),
      );
    }
    return seen.get(path) as Value;
  }
}

function kindOf(path: string): string {
  const stat = statOrNothing(path);
  return stat ? (stat.isDirectory() ? 'folder' : 'file') : 'absent';
}

function targetOf(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch {
    return '';
  }
}
