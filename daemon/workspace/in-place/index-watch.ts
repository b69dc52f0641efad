// Tells what hooks stage from what another terminal stages meanwhile. The evidence is git's own:
// with GIT_TRACE2 set to a file, every git command that a hook runs is logged there.
import fs from 'node:fs';
import type { RepoContext } from '../../git/repository.js';
import { readIndexRecords } from '../../git/staging.js';
import { readStaged, type Status, type StatusEntry } from '../../git/status.js';
import { stampOf, statOrNothing } from '../../system/inputs.js';
import { textIfReadable } from '../../system/reading.js';
import { placeOf } from '../layout.js';

const STAGES_NAMED_FILES = /^(add|stage|rm)$/;
const STAGES_ANYTHING =
  /^(am|apply|checkout|cherry-pick|commit|merge|mv|pull|read-tree|rebase|reset|restore|revert|stash|submodule.*|switch|update-index)$/;
/** Arguments with which `git add` finds files by itself, or whose quoting disguises a name. */
const UNNAMED_FILES = /\s(-\w*[uA]|--all|--update|--pathspec-from|'?:)|[*?[\\]|[\s/]\.\.?\/?(\s|$)/;

export class IndexWatch {
  /** The paths whose staged content has changed: by a step, and by somebody else. */
  readonly byHooks = new Set<string>();
  readonly byOthers = new Set<string>();
  readonly #context: RepoContext;
  readonly #log: string;
  #stamp: string;
  #staged: Map<string, string>;
  #logStart = 0;

  constructor(context: RepoContext, { entries, indexStamp }: Status) {
    this.#context = context;
    this.#log = placeOf(context.repo, 'git-commands');
    this.#stamp = indexStamp;
    this.#staged = stagedIn(entries);
  }

  /** The context for a step whose git commands are to be logged. */
  logging(context: RepoContext): RepoContext {
    return { ...context, env: { GIT_TRACE2: this.#log, ...context.env } };
  }

  /** Call when steps that may stage begin, after a time in which none was running. */
  async begin(): Promise<void> {
    for (const path of await this.#takeChanges()) this.byOthers.add(path);
    this.#logStart = textIfReadable(this.#log).length;
  }

  /** Call when such a step has ended. Returns the paths that have changed since the last call. */
  async end(): Promise<string[]> {
    const changed = await this.#takeChanges();
    if (changed.length === 0) return [];
    // The user's own setting is left alone, so there is no log to go by.
    const isLogged = (this.#context.env.GIT_TRACE2 ?? this.#log) === this.#log;
    const log = textIfReadable(this.#log).slice(this.#logStart);
    const own = new Set(isLogged ? stagedByCommands(log, changed) : changed);
    for (const path of changed) (own.has(path) ? this.byHooks : this.byOthers).add(path);
    return changed;
  }

  /** Call when steps were run again on these files, and may have staged them again. */
  async acceptRerun(files: ReadonlySet<string>): Promise<void> {
    for (const path of await this.#takeChanges()) {
      (files.has(path) || this.byHooks.has(path) ? this.byHooks : this.byOthers).add(path);
    }
  }

  /** Call after hookd itself has staged these. A run above this one reads that in the log. */
  async noteOwn(paths: readonly string[]): Promise<void> {
    if (paths.length === 0) return;
    for (const path of await this.#takeChanges()) {
      if (!paths.includes(path)) this.byOthers.add(path);
    }
    if (this.#context.env.GIT_TRACE2 !== this.#log) return;
    fs.appendFileSync(this.#log, `hookd cmd_name add\nhookd start ${paths.join(' ')}\n`);
  }

  close(): void {
    if (this.#context.env.GIT_TRACE2 === undefined) fs.rmSync(this.#log, { force: true });
  }

  async #takeChanges(): Promise<string[]> {
    // git replaces the index by renaming, so its stamp changes with every write.
    const stamp = stampOf(statOrNothing(this.#context.indexFile));
    if (stamp === this.#stamp) return [];
    const [before, after] = [this.#staged, stagedIn(await readStaged(this.#context))];
    [this.#stamp, this.#staged] = [stamp, after];
    const paths = new Set([...before.keys(), ...after.keys()]);
    const changed = [...paths].filter((path) => before.get(path) !== after.get(path));
    if (changed.every((path) => after.has(path))) return changed;
    // A path also stops being staged when another process commits it, which leaves the index as it was.
    const records = await readIndexRecords(this.#context, this.#context.indexFile);
    const isAsBefore = (path: string): boolean =>
      before.get(path) === records.get(path)?.content ||
      (!records.has(path) && Boolean(before.get(path)?.startsWith('000000')));
    return changed.filter((path) => after.has(path) || !isAsBefore(path));
  }
}

/** Those of `paths` that the commands in the log may have staged. */
function stagedByCommands(log: string, paths: readonly string[]): readonly string[] {
  const commands = [...log.matchAll(/ cmd_name (\S+)/g)].map(([, name = '']) => name);
  if (commands.some((name) => STAGES_ANYTHING.test(name))) return paths;
  if (!commands.some((name) => STAGES_NAMED_FILES.test(name))) return [];
  const lines = [...log.matchAll(/ start( .*)/g)].map(([, line]) => line).join('\n');
  if (UNNAMED_FILES.test(lines)) return paths;
  // The log does not say in which folder a command ran, so any part of the path will do.
  const words = new Set(lines.split(/[\s/']+/));
  return paths.filter((path) =>
    path.split('/').some((part) => part.split(/\s+/).every((word) => words.has(word))),
  );
}

function stagedIn(entries: readonly StatusEntry[]): Map<string, string> {
  const staged = entries.filter((entry) => entry.staged !== '.');
  return new Map(
    staged.map(({ path, staged, indexMode, indexId }) => [
      path,
      staged === 'U' ? 'unmerged' : `${indexMode} ${indexId}`,
    ]),
  );
}
