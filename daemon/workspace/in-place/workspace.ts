import type { RepoContext } from '../../git/repository.js';
import type { Status, StatusEntry } from '../../git/status.js';
import { uncancellable } from '../../system/context.js';
import { errorMessage } from '../../system/errors.js';
import type { Version } from '../disk/version.js';
import type { Conclusion, Fix, Workspace, Writer, Writes } from '../workspace.js';
import type { LockedWorktree } from '../worktree.js';
import type { Cause } from './backups.js';
import { ChangeWatch } from './change-watch.js';
import { HiddenChanges } from './hidden-changes.js';
import { mergesWithHidden } from './reconcile.js';
import { judgeByRerun } from './rerun.js';
import { intentToAddNames, namesToHide } from './save.js';
import { renewStatData, stageFixes } from './stage.js';
import { undoChanges } from './undo.js';

export interface InPlaceOptions {
  status: Status;
  /** Whose unstaged changes are hidden from the steps. */
  hide: 'none' | 'partly-staged' | 'all';
  /** The files that the steps are given. */
  given: ReadonlySet<string>;
  /** A save to any of these fails the run, since a step may have checked it in place of git's content. */
  verified: ReadonlySet<string>;
  /** The index is about to be committed, so only hooks may change it. */
  isCommit: boolean;
  /** `check` writes no fix. With either mode, changes to untracked files count too. */
  mode?: 'check' | 'fix';
  /** No step is a program, which might ask git's plumbing about the work tree. */
  onlyBuiltins?: boolean;
  /** Nobody else would notice if this process were killed. */
  watchdog: boolean;
}

/** Have steps run in the user's own work tree. If this throws, nothing is left hidden. */
export async function openInPlace(
  worktree: LockedWorktree,
  options: InPlaceOptions,
): Promise<Workspace> {
  const { hide, status, watchdog } = options;
  const isHidden = (entry: StatusEntry): boolean =>
    !worktree.isNested &&
    (hide === 'all' || (hide === 'partly-staged' && entry.staged !== '.')) &&
    namesToHide([entry]).length + intentToAddNames([entry]).length > 0;
  const hidden = new HiddenChanges(worktree.context);
  try {
    await hidden.hide(status.entries.filter(isHidden), { watchdog });
    const entries = status.entries.flatMap((entry) => {
      // A file that was to be added later is still in view, and has to be backed up.
      if (!isHidden(entry) || entry.unstaged === 'A') return entry;
      return entry.staged === '.' ? [] : { ...entry, unstaged: '.' };
    });
    await hidden.updateIndex({ refresh: !options.onlyBuiltins });
    const visible = { ...status, entries };
    const watch = new ChangeWatch(worktree.context, hidden, visible, options.given);
    await watch.start([...options.verified, ...hidden.paths]);
    return new InPlace(worktree, hidden, watch, { ...options, status: visible });
  } catch (error) {
    await hidden.restore();
    throw error;
  }
}

class InPlace implements Workspace {
  readonly context: RepoContext;
  readonly discardsChanges: boolean;
  readonly #worktree: LockedWorktree;
  readonly #hidden: HiddenChanges;
  readonly #options: InPlaceOptions;
  readonly #watch: ChangeWatch;
  readonly #unstaged: ReadonlySet<string>;

  constructor(
    worktree: LockedWorktree,
    hidden: HiddenChanges,
    watch: ChangeWatch,
    options: InPlaceOptions,
  ) {
    const { status } = options;
    this.context = worktree.context;
    this.discardsChanges = options.mode === 'check';
    this.#worktree = worktree;
    this.#hidden = hidden;
    this.#options = options;
    this.#watch = watch;
    this.#unstaged = new Set(status.entries.flatMap((e) => (e.unstaged === '.' ? [] : e.path)));
  }

  async watch<Result extends Writes>(
    writer: Writer,
    work: (context: RepoContext) => Promise<Result>,
  ): Promise<{ result: Result; modified: string[] }> {
    const watch = this.#watch;
    await watch.before(writer);
    const isLogged = !writer.isKnown && this.#options.isCommit;
    const run = (): Promise<Result> =>
      work(isLogged ? watch.index.logging(this.context) : this.context);
    // The run that it starts could not hide files while this one has a journal open.
    const result = await (writer.startsRun && this.#hidden.isEmpty
      ? this.#worktree.lend(run)
      : run());
    const { modified, rewritten } = await watch.after(writer, result);
    const untracked = this.#options.mode ? rewritten.filter((file) => writer.paths.has(file)) : [];
    return { result, modified: [...new Set([...modified, ...untracked])] };
  }

  async writeFixes(writer: Writer, fixes: readonly Fix[]): Promise<void> {
    if (!this.discardsChanges && fixes.length > 0) await this.#watch.writeFixes(writer, fixes);
  }

  showsUnstagedEdits(path: string): boolean {
    return this.#unstaged.has(path);
  }

  async finish(conclusion: Conclusion): Promise<boolean> {
    const { index } = this.#watch;
    await this.#watch.findSaves();
    if (this.#options.isCommit) await index.begin();
    await this.#settleAuthors(conclusion);
    await this.#undo(conclusion.undo);

    const problems = this.#unchecked(conclusion);
    const fixes = conclusion.stage.map((path) => ({
      path,
      version: this.#authorOf(path) === 'save' ? undefined : this.#versionLeft(path),
      slot: this.#hidden.slotOf(path),
    }));
    if (fixes.length > 0) problems.push(...(await stageFixes(this.context, fixes)));
    await renewStatData(this.context, this.#onlyConverted(conclusion));
    await index.noteOwn(conclusion.stage);
    const staged = [...index.byOthers];
    if (this.#options.isCommit && staged.length > 0) {
      problems.push(
        `The index changed while hooks ran: ${staged.sort().join(', ')}\nThey have not checked that. Try again.`,
      );
    }
    for (const message of problems) this.context.notify({ level: 'warning', message });
    return problems.length === 0;
  }

  async close(): Promise<boolean> {
    const { backups, index } = this.#watch;
    try {
      index.close();
      await backups.finish(uncancellable(this.context), (path) => this.#causeOf(path));
    } catch (error) {
      const message = `Could not tidy the backups away, so the next run will: ${errorMessage(error)}`;
      this.context.notify({ level: 'warning', message });
    }
    return this.#hidden.restore();
  }

  /** Where it matters whether a step changed a file or the user did, find out. */
  async #settleAuthors({ passed, stage, undo }: Conclusion): Promise<void> {
    const { log, files, index, diffs, backups } = this.#watch;
    const doubtful: string[] = [];
    for (const path of log.pathsWith('unclear')) {
      const slot = this.#hidden.slotOf(path);
      const matters =
        stage.includes(path) ||
        this.#isUndone(path, undo) ||
        (passed && index.byOthers.has(path)) ||
        (passed && this.#options.verified.has(path) && diffs.isUnstaged(path)) ||
        (slot !== undefined && !(await mergesWithHidden(this.context, slot)));
      if (matters) doubtful.push(path);
    }
    if (doubtful.length === 0) return;

    const connected = log.connectedTo(doubtful);
    this.#hidden.noteWriting(true);
    const authors = await judgeByRerun(this.context, backups, connected);
    this.#hidden.noteWriting(false);
    for (const path of connected.files) {
      files.accept(path);
      const found = authors.get(path);
      if (found && this.#authorOf(path) === 'unclear') log.settle(path, found);
      this.#watch.note(path, 'fix');
    }
    if (!this.#options.isCommit) return;
    await index.acceptRerun(connected.files);
    // Not every hook stages through git's command line. What is staged is then its own fix.
    const fixed = [...index.byOthers].filter((path) => authors.get(path) === 'fix');
    await diffs.takeModified(fixed);
    for (const path of fixed) if (!diffs.isUnstaged(path)) index.byOthers.delete(path);
  }

  async #undo(units: ReadonlySet<string>): Promise<void> {
    const { log, files, index, backups } = this.#watch;
    const paths = log.pathsWith('fix').filter((path) => this.#isUndone(path, units));
    const isAllUndone = [...log.writers].every(({ unit }) => unit && units.has(unit));
    const staged = [...index.byHooks].filter((path) => isAllUndone || paths.includes(path));
    if (units.size === 0 || paths.length + staged.length === 0) return;
    const versions = new Map(paths.map((path) => [path, this.#versionLeft(path)]));
    const undone = await undoChanges(this.context, backups, versions, staged);
    await index.noteOwn(staged);
    for (const path of undone) this.#hidden.noteFix(path, files.accept(path));
    if (undone.length === 0) return;
    const message = `A task failed, so the changes that tasks made are undone: ${undone.sort().join(', ')}`;
    this.context.notify({ level: 'info', message });
  }

  /** A sentence for each file that a step may have checked in another version than git has. */
  #unchecked({ passed, stage }: Conclusion): string[] {
    const { log, diffs } = this.#watch;
    // A save to a hidden file is reported when the hidden version comes back.
    return (passed ? log.pathsWith('save') : [])
      .filter((path) => this.#options.verified.has(path) && diffs.isUnstaged(path))
      .filter((path) => !stage.includes(path) && !this.#hidden.slotOf(path))
      .map(
        (path) =>
          `${path} was saved while the hooks were checking it.\nStage it if the save belongs to this commit, and try again.`,
      );
  }

  /** The files that steps changed only in what git drops, such as their line endings. */
  #onlyConverted({ passed, stage, restage }: Conclusion): string[] {
    const { log, diffs } = this.#watch;
    return (passed && this.#options.isCommit ? [...log.changes.keys()] : []).filter(
      (path) => restage.has(path) && !stage.includes(path) && !diffs.isUnstaged(path),
    );
  }

  #isUndone(path: string, units: ReadonlySet<string>): boolean {
    const writers = [...(this.#watch.log.changes.get(path)?.writers ?? [])];
    return writers.some(({ unit }) => unit !== undefined && units.has(unit));
  }

  #authorOf(path: string): string | undefined {
    return this.#watch.log.changes.get(path)?.author;
  }

  /** A new file that a step made is not watched until now. */
  #versionLeft(path: string): Version {
    return this.#watch.files.versionOf(path) ?? this.#watch.files.accept(path);
  }

  #causeOf(path: string): Cause {
    const { changes, running } = this.#watch.log;
    const writers = [...(changes.get(path)?.writers ?? []), ...running];
    if (writers.length === 0) return changes.has(path) ? 'save' : 'unknown';
    return writers.every((writer) => writer.isKnown) ? 'known-fix' : 'unknown';
  }
}
