import childProcess from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { lstatOrNothing, statOrNothing, stampOf } from '../../../../system/inputs.js';
import { intercept, interceptResult } from './callers.js';
import type { DependencyTracker } from './dependency-tracker.js';
import { opensForWriting, pathOf } from './files.js';

/** What is to be done once a call has succeeded, given its result. */
type Then = ((result: unknown) => void) | undefined;

/** Records what a run leaves in each file, so that the daemon can tell that from an editor's save. */
export class WrittenFiles {
  readonly #tracker: DependencyTracker;
  /** The SHA-256 of each file's content, by its real path. */
  readonly #digests = new Map<string, string>();
  /** The same for what each of them held before this run first wrote it. */
  readonly #replaced = new Map<string, string>();
  /** Files that this run made, and so may remove again without a trace. */
  readonly #created = new Set<string>();
  /** The files that are open for writing, by descriptor. */
  readonly #open = new Map<number, string>();
  /** The stamp that each file had before a write that has not succeeded. It may have got half way. */
  readonly #unfinished = new Map<string, string>();
  readonly #children = new Set<childProcess.ChildProcess>();
  #isComplete = true;

  constructor(tracker: DependencyTracker) {
    this.#tracker = tracker;
    this.#watchWrites();
    this.#watchOtherChanges();
    this.#watchOtherWriters();
  }

  begin(): void {
    for (const record of [
      this.#digests,
      this.#replaced,
      this.#created,
      this.#open,
      this.#unfinished,
    ]) {
      record.clear();
    }
    // A program that an earlier run left behind may write during this one.
    this.#isComplete = this.#children.size === 0;
  }

  /** Undefined if the run may have changed files in a way that this does not tell. */
  result(): Record<string, string> | undefined {
    const isHalfWritten = this.#tracker.untracked(() =>
      [...this.#unfinished].some(([file, stamp]) => stampOf(statOrNothing(file)) !== stamp),
    );
    const isKnown = this.#isComplete && this.#open.size === 0 && !isHalfWritten;
    return isKnown ? Object.fromEntries(this.#digests) : undefined;
  }

  replaced(): Record<string, string> {
    return Object.fromEntries(this.#replaced);
  }

  /** Something has begun that can write without being seen. */
  readonly markIncomplete = (): void => {
    this.#isComplete = false;
  };

  #watchWrites(): void {
    this.#on(['writeFile'], ([name, data, options]) => {
      const digest = digestOfData(data, options);
      return this.#aboutToWrite(name, (file) => this.#record(file, digest));
    });
    this.#on(['appendFile', 'truncate'], ([name]) =>
      this.#aboutToWrite(name, (file) => this.#record(file)),
    );
    this.#on(['copyFile'], ([, name]) => this.#aboutToWrite(name, (file) => this.#record(file)));
    this.#on(['open'], ([name, flags]) =>
      opensForWriting(flags)
        ? this.#aboutToWrite(name, (file, opened) => this.#noteOpen(file, opened))
        : undefined,
    );
    this.#on(['close'], ([descriptor]) => this.#aboutToClose(descriptor as number));
  }

  #watchOtherChanges(): void {
    this.#on(['rename'], ([from, to]) => {
      const [source, target] = [entryOf(from), entryOf(to)];
      const isNew = !lstatOrNothing(target);
      if (lstatOrNothing(target)?.isFile()) this.#noteReplaced(target);
      return () => {
        const digest = this.#digests.get(source);
        this.#noteRemoval(source);
        if (isNew) this.#created.add(target);
        if (digest) this.#digests.set(target, digest);
        else this.markIncomplete();
      };
    });
    this.#on(['unlink', 'rm'], ([name]) => {
      const file = entryOf(name);
      return lstatOrNothing(file) && (() => this.#noteRemoval(file));
    });
    this.#on(['chmod'], ([name]) =>
      this.#created.has(entryOf(name)) ? undefined : this.markIncomplete,
    );
    this.#on(['cp', 'link', 'symlink'], () => this.markIncomplete);
    this.#on(['rmdir'], ([, options]) =>
      typeof options === 'object' ? this.markIncomplete : undefined,
    );
  }

  #watchOtherWriters(): void {
    for (const name of ['spawnSync', 'execSync', 'execFileSync']) {
      intercept(childProcess, name, this.markIncomplete);
    }
    intercept(childProcess.ChildProcess.prototype, 'spawn', (_, self) => {
      const child = self as childProcess.ChildProcess;
      this.markIncomplete();
      this.#children.add(child);
      child.once('close', () => this.#children.delete(child));
    });
    // A server such as eslint_d writes on its client's behalf.
    intercept(net.Socket.prototype, 'connect', this.markIncomplete);
  }

  #on(names: string[], before: (args: unknown[]) => Then): void {
    const tracker = this.#tracker;
    const untracked = (args: unknown[]): Then => {
      const then = tracker.isPaused ? undefined : this.#safely(() => before(args));
      return then && ((result) => this.#safely(() => then(result)));
    };
    for (const name of names) {
      interceptResult(fs, name, 'callback', untracked);
      interceptResult(fs, `${name}Sync`, 'return', untracked);
      interceptResult(fs.promises, name, 'promise', untracked);
    }
  }

  /** The tool must not get an error that it would not get in a cold run. */
  #safely<Value>(work: () => Value): Value | undefined {
    try {
      return this.#tracker.untracked(work);
    } catch {
      this.markIncomplete();
      return undefined;
    }
  }

  /** A descriptor in place of a name is left alone: its file is recorded when it is closed. */
  #aboutToWrite(name: unknown, then: (file: string, result: unknown) => void): Then {
    const spelled = pathOf(name);
    const before = spelled === undefined ? undefined : statOrNothing(spelled);
    if (spelled === undefined || before?.isFile() === false) return undefined;
    if (before) this.#noteReplaced(fs.realpathSync.native(spelled));
    this.#unfinished.set(spelled, stampOf(before));
    return (result) => {
      this.#unfinished.delete(spelled);
      const file = fs.realpathSync.native(spelled);
      if (!before) this.#created.add(file);
      then(file, result);
    };
  }

  #noteReplaced(file: string): void {
    if (!this.#replaced.has(file)) this.#replaced.set(file, digestOf(fs.readFileSync(file)));
  }

  #noteOpen(file: string, opened: unknown): void {
    if (typeof opened === 'number') return void this.#open.set(opened, file);
    const { fd } = opened as fs.promises.FileHandle;
    this.#open.set(fd, file);
    interceptResult(opened as object, 'close', 'promise', () => {
      const then = this.#aboutToClose(fd);
      return then && ((result) => this.#safely(() => then(result)));
    });
  }

  #aboutToClose(descriptor: number): Then {
    const file = this.#open.get(descriptor);
    this.#open.delete(descriptor);
    return file === undefined ? undefined : () => this.#record(file);
  }

  #record(file: string, digest = digestOf(fs.readFileSync(file))): void {
    this.#digests.set(file, digest);
  }

  /** The record has no way to say that a file is gone. */
  #noteRemoval(file: string): void {
    this.#digests.delete(file);
    if (!this.#created.has(file)) this.markIncomplete();
  }
}

/** The real path of a folder's entry, which may itself be a link. */
function entryOf(name: unknown): string {
  const spelled = pathOf(name) ?? '';
  const folder = path.dirname(spelled);
  return statOrNothing(folder)
    ? path.join(fs.realpathSync.native(folder), path.basename(spelled))
    : spelled;
}

/** Undefined unless these arguments of `writeFile` say all that the file will hold. */
function digestOfData(data: unknown, options: unknown): string | undefined {
  const { encoding, flag = 'w' } = (
    typeof options === 'string' ? { encoding: options } : (options ?? {})
  ) as { encoding?: BufferEncoding | null; flag?: unknown };
  if (typeof flag !== 'string' || !flag.includes('w')) return undefined;
  if (typeof data === 'string') return digestOf(Buffer.from(data, encoding ?? 'utf8'));
  return data instanceof Uint8Array ? digestOf(data) : undefined;
}

function digestOf(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}
