import pLimit from 'p-limit';
import { indexFlags, untrackedFiles, type IndexFlags } from '../../git/files.js';
import type { RepoContext } from '../../git/repository.js';
import { isStale, readStatus, type Status } from '../../git/status.js';
import { digestOf } from '../../system/digest.js';
import { errorCode, errorMessage, HookdError } from '../../system/errors.js';
import { DiffTracker } from '../diff-tracker.js';
import type { Version } from '../disk/version.js';
import { WatchedFiles } from '../watched-files.js';
import type { Fix, Writer, Writes } from '../workspace.js';
import { Backups, type Wanted } from './backups.js';
import { ChangeLog, type Author } from './change-log.js';
import type { HiddenChanges } from './hidden-changes.js';
import { IndexWatch } from './index-watch.js';
import { changedFiles, maybeWrittenSince, unlistedFiles } from './uncommitted.js';
import { chooseUntracked } from './untracked.js';
import { writeFix } from './write-fix.js';

/** Backs up before steps write, and looks at the work tree and the index as each starts and ends. */
export class ChangeWatch {
  readonly log: ChangeLog;
  readonly files: WatchedFiles;
  readonly diffs: DiffTracker;
  readonly index: IndexWatch;
  readonly backups: Backups;
  readonly #context: RepoContext;
  readonly #hidden: HiddenChanges;
  readonly #status: Status;
  readonly #given: ReadonlySet<string>;
  /** Steps overlap, and each look must see the outcome of the one before. */
  readonly #inTurn = pLimit(1);
  /** Git may see these otherwise since hiding, which no step must be taken to have caused. */
  readonly #movedByHiding: string[];
  #listedAt: number;
  #flags: Promise<IndexFlags> | undefined;
  #isBackedUp = false;
  #isUntrackedBackedUp = false;

  /** `status` is of the tree as the steps see it. `given` are the files of all steps. */
  constructor(
    context: RepoContext,
    hidden: HiddenChanges,
    status: Status,
    given: ReadonlySet<string>,
  ) {
    this.#context = context;
    this.#hidden = hidden;
    this.#status = status;
    this.#given = given;
    this.#listedAt = status.endedAt;
    const toBeAdded = status.entries.flatMap((entry) => (entry.unstaged === 'A' ? entry.path : []));
    this.#movedByHiding = hidden.isEmpty ? [] : [...hidden.paths, ...toBeAdded];
    this.log = new ChangeLog(context.repo.root);
    this.files = new WatchedFiles(context.repo.root);
    this.diffs = new DiffTracker(context, status.entries);
    this.index = new IndexWatch(context, status);
    this.backups = new Backups(context);
  }

  /** Watch these files from now on. One that was saved since git looked at it counts as a save. */
  async start(paths: readonly string[]): Promise<void> {
    this.files.add(paths);
    const visible = paths.filter((path) => !this.#hidden.slotOf(path));
    const suspects = maybeWrittenSince(this.#context, this.#status, visible);
    await this.#noteSaves(await this.diffs.takeModified(suspects));
  }

  before(writer: Writer): Promise<void> {
    return this.#inTurn(async () => {
      await this.#findSaves(writer.isKnown ? [...writer.paths] : this.files.paths);
      const [untracked] = await Promise.all([this.#untrackedAtRisk(writer), this.#backUp()]);
      // These are not watched: no original tool counts, stages or undoes a change to them.
      const unsaved = untracked.filter(({ path }) => !this.backups.has(path));
      if (unsaved.length > 0) await this.#copy(unsaved);
      if (writer.isKnown) this.files.add(writer.paths);
      await this.diffs.takeModified(this.#movedByHiding.splice(0));
      if (!writer.isKnown && !this.#mayBeStaging()) await this.index.begin();
      this.log.start(writer);
      this.#hidden.noteWriting(true);
    });
  }

  /** Returns the files that were modified in git's sense, and those whose bytes changed. */
  after(writer: Writer, writes: Writes): Promise<{ modified: string[]; rewritten: string[] }> {
    return this.#inTurn(async () => {
      const { log, files } = this;
      const watched = writer.isKnown ? [...writer.paths] : files.paths;
      const earlier = new Map(watched.map((file) => [file, files.versionOf(file)]));
      const rewritten = files.takeChanges(watched);
      const scansAll = !writer.isKnown && writer.needsAllChanges;
      const [modified, staged] = await Promise.all([
        this.diffs.takeModified(scansAll ? undefined : rewritten),
        writer.isKnown ? ([] as string[]) : this.index.end(),
      ]);
      const unwatched = [...modified, ...staged].filter((file) => !files.versionOf(file));
      files.add(unwatched);
      const saves: string[] = [];
      for (const file of new Set([...rewritten, ...unwatched])) {
        const versions = { before: earlier.get(file), after: files.versionOf(file) as Version };
        const isStagedByHook =
          staged.includes(file) && this.index.byHooks.has(file) && !this.diffs.isUnstaged(file);
        const author = isStagedByHook ? 'fix' : log.judge(file, versions, writer, writes);
        if (author === 'save') saves.push(file);
        else this.note(file, author, log.writersOf(file));
      }
      await this.#noteSaves(saves);
      log.running.delete(writer);
      if (log.running.size === 0) this.#hidden.noteWriting(false);
      return { modified, rewritten };
    });
  }

  writeFixes(writer: Writer, fixes: readonly Fix[]): Promise<void> {
    return this.#inTurn(async () => {
      const paths = fixes.map((fix) => fix.path);
      await this.#findSaves(paths);
      await this.#backUp();
      this.log.writers.add(writer);
      for (const { path, before, after } of fixes) {
        if (!(await writeFix(this.#context, path, before, after))) {
          throw new HookdError(
            `${path} changed while \`${writer.id}\` was fixing it, and was left alone.`,
            { remedy: 'Try again.' },
          );
        }
        const { kind, sha256 } = this.files.accept(path);
        this.note(path, kind !== 'file' || sha256 === digestOf(after) ? 'fix' : 'save', [writer]);
      }
      // So that no later step is taken to have modified them.
      await this.diffs.takeModified(paths);
    });
  }

  /** Call when no step is running. */
  findSaves(): Promise<void> {
    return this.#inTurn(() => this.#findSaves(this.files.paths));
  }

  note(file: string, author: Author, writers: Iterable<Writer> = []): void {
    const isSave = this.log.add(file, author, writers) === 'save';
    this.#hidden.noteFix(file, isSave ? undefined : this.files.versionOf(file));
  }

  #mayBeStaging(): boolean {
    return [...this.log.running].some((writer) => !writer.isKnown);
  }

  async #findSaves(paths: readonly string[]): Promise<void> {
    const idle = paths.filter((file) => this.log.writersOf(file).length === 0);
    const saves = this.files.takeChanges(idle);
    await this.#noteSaves(saves);
    await this.diffs.takeModified(saves);
  }

  /** A save is work too, which a later step must not be able to overwrite for good. */
  async #noteSaves(saves: readonly string[]): Promise<void> {
    if (saves.length === 0) return;
    for (const file of saves) {
      if (this.log.changes.get(file)?.writers.size) this.backups.retain(file);
      this.note(file, 'save');
    }
    await this.#copy(saves.map((path) => ({ path })));
  }

  async #backUp(): Promise<void> {
    const context = this.#context;
    const mustAsk = isStale({ endedAt: this.#listedAt }) && this.log.running.size === 0;
    if (context.repo.bare || (this.#isBackedUp && !mustAsk)) return;
    const [entries, flags] = await Promise.all([
      mustAsk ? readStatus(context) : this.#status.entries,
      (this.#flags ??= indexFlags(context)),
    ]);
    const unlisted = this.#isBackedUp ? [] : unlistedFiles(context, flags, this.#given);
    if (mustAsk) this.#listedAt = Date.now();
    // A file that is both listed and marked may hold more than the index does.
    const wanted = new Map([...changedFiles(entries), ...unlisted].map((one) => [one.path, one]));
    const fresh = [...wanted.values()].filter(
      ({ path }) => !this.backups.has(path) && !this.log.changes.has(path),
    );
    await this.#copy(fresh);
    this.files.add(fresh.flatMap(({ path, rawPath }) => (rawPath ? [] : path)));
    this.#isBackedUp = true;
  }

  async #untrackedAtRisk({ isKnown }: Writer): Promise<Wanted[]> {
    const context = this.#context;
    if (isKnown || this.#isUntrackedBackedUp || context.repo.bare) return [];
    this.#isUntrackedBackedUp = true;
    const [names, { tracked }] = await Promise.all([
      untrackedFiles(context, 'latin1'),
      (this.#flags ??= indexFlags(context)),
    ]);
    const chosen = chooseUntracked(context.repo.root, names, tracked);
    return chosen.map((name) => ({ ...name, isUnrelated: true }));
  }

  async #copy(files: readonly Wanted[]): Promise<void> {
    try {
      await this.backups.add(files);
    } catch (error) {
      if (!errorCode(error)) throw error;
      throw new HookdError(`Could not back up your uncommitted work: ${errorMessage(error)}`, {
        remedy: 'It is untouched. Free some disk space or mend the cause above, and try again.',
        cause: error,
      });
    }
  }
}
