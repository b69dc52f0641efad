import childProcess from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import type * as TypeScript from 'typescript';
import { statOrNothing } from '../../../../system/inputs.js';

/** A file before the run first changed it. It has no `stat` if it was not there. */
interface Before {
  stat?: fs.Stats;
  /** Left out while only its times have changed. */
  content?: Buffer;
}

const OTHER_WRITERS: [object, string][] = [
  [fs, 'writeFileSync appendFileSync copyFileSync cpSync renameSync rmSync unlinkSync symlinkSync'],
  [childProcess, 'spawnSync execSync execFileSync'],
  [childProcess.ChildProcess.prototype, 'spawn'],
];

/** The methods of `ts.sys` for a warm-up, which must change nothing. */
export const NO_WRITES: Partial<TypeScript.System> = {
  writeFile() {},
  createDirectory() {},
  setModifiedTime() {},
  deleteFile() {},
};

/** Records what the compiler writes in one pass, both to report it and to be able to take it back. */
export class Writes {
  readonly #onWrite: () => void;
  readonly #before = new Map<string, Before>();
  readonly #digests = new Map<string, string>();
  readonly #folders: string[] = [];
  #isComplete = true;

  constructor(onWrite: () => void) {
    this.#onWrite = onWrite;
  }

  /** The methods to put in place of those of `system`. */
  methodsFor(system: TypeScript.System): Partial<TypeScript.System> {
    const { writeFile, createDirectory, setModifiedTime } = { ...system };
    return {
      writeFile: (file, text, withByteOrderMark) => {
        const before = this.#remember(file);
        if (before.stat?.isFile()) before.content ??= fs.readFileSync(file);
        writeFile(file, text, withByteOrderMark);
        const digest = digestOf(withByteOrderMark ? `\uFEFF${text}` : text);
        this.#digests.set(fs.realpathSync.native(file), digest);
      },
      createDirectory: (folder) => {
        const isNew = !statOrNothing(folder);
        createDirectory(folder);
        if (isNew) this.#folders.unshift(folder);
      },
      setModifiedTime: (file, time) => {
        this.#remember(file);
        setModifiedTime?.(file, time);
      },
    };
  }

  /** Run `work`, and notice if something other than the compiler, such as a Vue plugin, may write. */
  during<Value>(work: () => Value): Value {
    const originals = OTHER_WRITERS.flatMap(([owner, names]) =>
      names
        .split(' ')
        .map((name) => ({ owner, name, method: Reflect.get(owner, name) as () => unknown })),
    );
    const apply = (method: () => unknown, self: unknown, args: unknown[]): unknown => {
      this.#isComplete = false;
      return Reflect.apply(method, self, args);
    };
    for (const { owner, name, method } of originals) {
      Reflect.set(owner, name, new Proxy(method, { apply }));
    }
    try {
      return work();
    } finally {
      for (const { owner, name, method } of originals) Reflect.set(owner, name, method);
    }
  }

  /** As the event `done` has them. */
  report(): { written?: Record<string, string>; replaced: Record<string, string> } {
    const replaced: Record<string, string> = {};
    for (const [file, { content }] of this.#before) {
      if (content) replaced[fs.realpathSync.native(file)] ??= digestOf(content);
    }
    return { written: this.#isComplete ? Object.fromEntries(this.#digests) : undefined, replaced };
  }

  /** The times come back too, since `tsc -b` tells by them what is up to date. */
  undo(): void {
    for (const [file, { stat, content }] of [...this.#before].reverse()) {
      if (content) fs.writeFileSync(file, content);
      if (stat) fs.utimesSync(file, stat.atimeMs / 1000, stat.mtimeMs / 1000);
      else fs.rmSync(file, { force: true });
    }
    for (const folder of this.#folders) {
      if (fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
    }
  }

  #remember(file: string): Before {
    if (this.#before.size === 0) this.#onWrite();
    const before = this.#before.get(file) ?? { stat: statOrNothing(file) };
    this.#before.set(file, before);
    return before;
  }
}

function digestOf(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex');
}
