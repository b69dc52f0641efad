// Copies of uncommitted work that steps can see, and so could overwrite. What is hidden from them
// is in the journal instead.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { blobId } from '../../git/content.js';
import type { RepoContext } from '../../git/repository.js';
import { usingIndex } from '../../git/staging.js';
import { readStaged } from '../../git/status.js';
import { tryLock, type Lock } from '../../system/lock.js';
import { namesIn } from '../../system/reading.js';
import { flush } from '../disk/flush.js';
import { readJson } from '../disk/json.js';
import { locate, lstat, type Name } from '../disk/names.js';
import { sameContent, versionAt, versionInTree, type Copy, type Version } from '../disk/version.js';
import { keep, listKept } from '../kept/versions.js';
import { placeOf, remove } from '../layout.js';

const FORMAT = 1;
const LIST_FILE = 'backups.json';
const LARGEST_READ = 32 * 2 ** 20;

export interface Wanted extends Name {
  /** The index's id for it, if git holds this very content there. */
  stagedId?: string;
  /**
   * An untracked file that no step is given, or any file while steps run in a snapshot. There may
   * be many, so their copies are not flushed, and one may be a hook's log, so its copy is not kept
   * if the file has only grown.
   */
  isUnrelated?: boolean;
}

interface Entry extends Wanted {
  version: Version;
  /** The copy's name in the folder. */
  copy: string;
}

interface List {
  version: number;
  created: string;
  entries: Entry[];
}

/** How a file came to differ from its copy. Only what an unknown program overwrote is announced. */
export type Cause = 'save' | 'known-fix' | 'unknown';

/** One run's copies. They have a lock of their own, since a run may lend the worktree's. */
export class Backups {
  readonly #context: RepoContext;
  readonly #folder: string;
  readonly #created = new Date().toISOString();
  readonly #entries = new Map<string, Entry>();
  /** Copies that a later one replaced, of versions that a step had overwritten by then. */
  readonly #overwritten: Entry[] = [];
  #lock: Lock | undefined;
  #copies = 0;

  constructor(context: RepoContext) {
    this.#context = context;
    this.#folder = `${placeOf(context.repo, 'backups')}-${randomBytes(6).toString('hex')}`;
  }

  /** A copy of the index as it was before any step wrote. Absent if there was no index. */
  get indexFile(): string {
    return path.join(this.#folder, 'index');
  }

  has(file: string): boolean {
    return this.#entries.has(file);
  }

  copyOf(file: string): Copy | undefined {
    const entry = this.#entries.get(file);
    return entry && { source: path.join(this.#folder, entry.copy), version: entry.version };
  }

  /** Hold on to the file's present copy even if it is copied again. */
  retain(file: string): void {
    const entry = this.#entries.get(file);
    if (entry) this.#overwritten.push(entry);
    this.#entries.delete(file);
  }

  /** Copy these files as they are now, in place of any earlier copy. */
  async add(files: readonly Wanted[]): Promise<void> {
    const { repo, indexFile } = this.#context;
    if (!this.#lock) {
      fs.mkdirSync(path.dirname(this.#folder), { recursive: true });
      fs.mkdirSync(this.#folder, { mode: 0o700 });
      this.#lock = tryLock(path.join(this.#folder, 'lock'));
      if (fs.existsSync(indexFile)) fs.copyFileSync(indexFile, this.indexFile);
    }
    if (files.length === 0) return;
    const onlyCopies: string[] = [];
    for (const file of files) {
      const copy = `${this.#copies++}.saved`;
      const version = versionAt(locate(repo.root, file), path.join(this.#folder, copy));
      this.#entries.set(file.path, { ...file, version, copy });
      if (!file.stagedId && !file.isUnrelated && version.sha256) {
        onlyCopies.push(path.join(this.#folder, copy));
      }
    }
    const list = path.join(this.#folder, LIST_FILE);
    fs.writeFileSync(`${list}.new`, JSON.stringify(this.#list(), null, 2), { mode: 0o600 });
    fs.renameSync(`${list}.new`, list);
    // What git holds need not outlast a power cut here as well.
    if (onlyCopies.length > 0) {
      await flush([...onlyCopies, list, this.#folder, path.dirname(this.#folder)]);
    }
  }

  /** Keep the copies of what was changed, and delete the rest. */
  async finish(context: RepoContext, causeOf: (file: string) => Cause): Promise<void> {
    if (!this.#lock) return;
    try {
      const heading = 'Files with uncommitted work changed while hooks ran.';
      await finishFolder(context, this.#folder, this.#list(), causeOf, heading);
    } finally {
      this.#lock.release();
    }
  }

  #list(): List {
    return {
      version: FORMAT,
      created: this.#created,
      entries: [...this.#overwritten, ...this.#entries.values()],
    };
  }
}

/** With the worktree's lock held: deal with the copies of runs that were killed. */
export async function finishDeadBackups(context: RepoContext): Promise<void> {
  const prefix = `${placeOf(context.repo, 'backups')}-`;
  const parent = path.dirname(prefix);
  for (const folder of namesIn(parent).map((name) => path.join(parent, name))) {
    const lock = folder.startsWith(prefix) && tryLock(path.join(folder, 'lock'));
    if (!lock) continue;
    try {
      const list = readJson<List>(path.join(folder, LIST_FILE));
      const heading = 'Files with uncommitted work have changed since a run was interrupted.';
      // With no list, no step had been started. One from a newer hookd is left for that.
      if (!list) remove(folder);
      else if (list.version === FORMAT) {
        await finishFolder(context, folder, list, () => 'unknown', heading);
      }
    } finally {
      lock.release();
    }
  }
}

async function finishFolder(
  context: RepoContext,
  folder: string,
  { entries, created }: List,
  causeOf: (file: string) => Cause,
  heading: string,
): Promise<void> {
  const { repo } = context;
  const changed = entries.filter(
    (entry) =>
      entry.version.sha256 &&
      causeOf(entry.path) !== 'save' &&
      !sameContent(entry.version, versionInTree(repo.root, entry)),
  );
  if (changed.length > 0) {
    // The index of `commit -a` or `commit PATH` is a lock file, which a refused commit throws away.
    const isTemporary = context.indexFile.endsWith('.lock');
    const lasting = isTemporary ? usingIndex(context, path.join(repo.gitDir, 'index')) : context;
    const staged = await readStaged(lasting).catch(() => []);
    const stagedIds = new Map(staged.map((entry) => [entry.path, entry.indexId]));
    // A run that a script started has kept, and if need be announced, what its own steps changed.
    const settled = listKept(repo).filter((kept) => kept.created >= created);
    const lines = await Promise.all(
      changed.map(async (entry) => {
        const source = path.join(folder, entry.copy);
        const isThisVersion = (other: Version): boolean => sameContent(other, entry.version);
        if (!isThisVersion({ ...versionAt(source), kind: entry.version.kind })) return [];
        if (settled.some((kept) => kept.path === entry.path && isThisVersion(kept.content))) {
          return [];
        }
        if (entry.isUnrelated && startsWithCopy(locate(repo.root, entry), source)) return [];
        const isInIndex = entry.stagedId && stagedIds.get(entry.path) === entry.stagedId;
        // Where a filter stands between, the file may have held more than the index does.
        if (isInIndex && isBlob(context, source, entry.stagedId)) return [];
        const { file } = await keep(repo, entry, { source, version: entry.version }, 'backup');
        return isInIndex || causeOf(entry.path) !== 'unknown' ? [] : `  ${entry.path}: ${file}`;
      }),
    );
    if (lines.flat().length > 0) {
      const message = [`${heading} Their earlier versions are kept:`, ...lines.flat()].join('\n');
      context.notify({ level: 'warning', message });
    }
  }
  remove(folder);
}

function startsWithCopy(file: Buffer, copy: string): boolean {
  const stat = lstat(file);
  if (!stat?.isFile() || stat.size > LARGEST_READ) return false;
  const start = fs.readFileSync(copy);
  return fs.readFileSync(file).subarray(0, start.length).equals(start);
}

/** A large file is not read to find out: an unneeded spare copy costs only room. */
function isBlob({ repo }: RepoContext, file: string, id: string | undefined): boolean {
  return fs.statSync(file).size <= LARGEST_READ && blobId(repo, fs.readFileSync(file)) === id;
}
