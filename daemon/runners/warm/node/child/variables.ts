import type { Environment } from '../../../../system/context.js';
import type { Request } from '../../protocol.js';
import { callerFile, packageOf, stackFiles } from './callers.js';
import type { DependencyTracker } from './dependency-tracker.js';
import { TERMINAL_VARIABLES } from './terminal.js';

// These copy the whole environment for a child process or a thread, each time they start one.
const SPAWNERS = /^(?:tinyexec|execa|npm-run-path|cross-spawn|path-key|synckit)$/;

// These list all names to find DEBUG_* or npm's prefix, which the daemon compares. jiti has `debug` in it.
const SCANNERS = /^(?:debug|jiti|global-directory)$/;

// cspell copies them all for a config to name, and `resetCspell` keeps that copy up to date.
const CSPELL_TEMPLATES = /\/cspell-lib\/dist\/lib\/util\/templates\.js$/;

// The shell that starts this process sets these.
const FROM_SHELL = ['PWD', 'OLDPWD', 'SHLVL', '_'];

/** Gives each run its caller's variables, and records which of them were read. */
export class Variables {
  /** Stands in for the real environment. */
  readonly proxy: NodeJS.ProcessEnv;
  readonly #real: NodeJS.ProcessEnv;
  readonly #tracker: DependencyTracker;
  readonly #read = new Set<string>();
  readonly #overwritten = new Map<string, string | undefined>();
  #current: Environment | undefined;
  #lastOnTerminal: Environment | undefined;
  #listed = false;
  /** Names just listed, each of which the listing goes on to ask about. */
  #listing = new Set<string | symbol>();

  constructor(real: NodeJS.ProcessEnv, tracker: DependencyTracker) {
    this.#real = real;
    this.#tracker = tracker;
    this.proxy = new Proxy(real, {
      get: (_, name) => Reflect.get(real, this.#noteRead(name)),
      has: (_, name) => Reflect.has(real, this.#noteRead(name)),
      set: (_, name, value) => Reflect.set(real, this.#noteWrite(name), value),
      deleteProperty: (_, name) => Reflect.deleteProperty(real, this.#noteWrite(name)),
      ownKeys: () => this.#list(),
      getOwnPropertyDescriptor: (_, name) =>
        Reflect.getOwnPropertyDescriptor(
          real,
          this.#listing.delete(name) ? name : this.#noteRead(name),
        ),
    });
  }

  /** Whether every variable that was read has the value that it had then. */
  suit({ env: next, terminal }: Request): boolean {
    const current = this.#current ?? next;
    // What a terminal can show decides only the colours, and those are dropped where there is none.
    const isSame = (name: string): boolean =>
      TERMINAL_VARIABLES.test(name)
        ? !terminal || (this.#lastOnTerminal ?? next)[name] === next[name]
        : current[name] === next[name];
    const names = (env: Environment): string => Object.keys(env).sort().join('=');
    if (this.#listed && names(current) !== names(next)) return false;
    return [...this.#read].every(isSame);
  }

  /** Apply only what differs from the last caller's, to keep what long-lived modules have set. */
  adopt({ env: next, terminal }: Request): void {
    const previous = this.#current;
    for (const name of previous ? Object.keys({ ...previous, ...next }) : FROM_SHELL) {
      if (!previous || previous[name] !== next[name]) this.#put(name, next[name]);
    }
    // Shells drop variables whose names they could not use themselves.
    if (!previous) for (const name in next) this.#real[name] ??= next[name];
    this.#current = next;
    if (terminal) this.#lastOnTerminal = next;
  }

  /** Take back what was set by modules that will run again. */
  undoWrites(): void {
    for (const [name, value] of this.#overwritten) this.#put(name, value);
    this.#overwritten.clear();
  }

  #put(name: string, value: string | undefined): void {
    if (value === undefined) Reflect.deleteProperty(this.#real, name);
    else this.#real[name] = value;
  }

  #noteRead(name: string | symbol): string | symbol {
    if (typeof name === 'string' && !this.#read.has(name) && !isCopying()) this.#read.add(name);
    return name;
  }

  #noteWrite(name: string | symbol): string | symbol {
    if (typeof name !== 'string' || this.#overwritten.has(name)) return name;
    if (this.#tracker.isReloaded(callerFile())) this.#overwritten.set(name, this.#real[name]);
    return name;
  }

  #list(): (string | symbol)[] {
    const caller = callerFile();
    if (!this.#tracker.isOwn(caller) && !SCANNERS.test(packageOf(caller) ?? '') && !isCopying()) {
      this.#listed = true;
    }
    const names = Reflect.ownKeys(this.#real);
    this.#listing = new Set(names);
    return names;
  }
}

/** Whether the variables are being read for a copy that does not outlast the run. */
function isCopying(): boolean {
  const [innermost] = stackFiles();
  if (CSPELL_TEMPLATES.test(innermost ?? '')) return true;
  return innermost === 'node:child_process' || SPAWNERS.test(packageOf(innermost) ?? '');
}
