// A private checkout, for steps that must not touch the user's files or need other content than
// those have. It stays at one path and is updated by difference, so tools stay warm in it.
import fs from 'node:fs';
import pLimit from 'p-limit';
import type { RepoContext } from '../../git/repository.js';
import { readChanges } from '../../git/status.js';
import { uncancellable } from '../../system/context.js';
import { errorMessage, HookdError, isExpected } from '../../system/errors.js';
import { acquireLock } from '../../system/lock.js';
import { DiffTracker } from '../diff-tracker.js';
import { Backups } from '../in-place/backups.js';
import { remove } from '../layout.js';
import { WatchedFiles } from '../watched-files.js';
import type { Workspace } from '../workspace.js';
import { backUpRealTree } from './back-up.js';
import { copyCommit, copyWorkTree } from './content.js';
import { claimFolder, type SnapshotFolder } from './folder.js';
import { prepareGitDir, returnHooksFiles, snapshotContext, type Head } from './git-dir.js';
import { outsideCopy } from './sync.js';

export interface SnapshotOptions {
  /** The commit to check out. Without one, the work tree is copied as it is. */
  commit?: Head;
  /** Names that the steps' commands use. If the commit lacks such a file, the work tree's is lent. */
  named: readonly string[];
  /** The files that the steps are given. */
  given: ReadonlySet<string>;
}

export async function openSnapshot(
  real: RepoContext,
  options: SnapshotOptions,
): Promise<Workspace> {
  const folder = claimFolder(real, options.commit ? 'commit' : 'work-tree');
  const lock = await acquireLock(folder.lock, { signal: real.signal });
  try {
    const context = snapshotContext(real, folder.root);
    await update(real, context, folder, options);
    const diffs = new DiffTracker(context, await readChanges(context));
    // `git diff` does not show what a step does to a file that is not tracked yet.
    const files = new WatchedFiles(folder.root);
    const links = [...options.given].filter((name) =>
      fs.existsSync(`${folder.root}/${outsideCopy(name)}`),
    );
    const outside = new Map(links.map((name) => [outsideCopy(name), name]));
    const inTurn = pLimit(1);
    const backups = new Backups(real);
    let backedUp: Promise<void> | undefined;
    return {
      context,
      discardsChanges: true,
      async watch(writer, work) {
        if (!writer.isKnown) await (backedUp ??= backUpRealTree(real, backups));
        if (!options.commit) files.add([...options.given, ...outside.keys()]);
        const result = await work(context);
        const only = writer.isKnown ? [...writer.paths] : undefined;
        const written = files
          .takeChanges(outside.keys())
          .flatMap((copy) => outside.get(copy) ?? []);
        const tracked = await inTurn(() => diffs.takeModified(only));
        return {
          result,
          modified: [...new Set([...written, ...tracked, ...files.takeChanges(only)])],
        };
      },
      writeFixes: async () => {},
      showsUnstagedEdits: () => false,
      finish: async () => true,
      async close() {
        try {
          await backups.finish(uncancellable(real), () => 'unknown');
          returnHooksFiles(real.repo, context.repo);
        } finally {
          lock.release();
        }
        return true;
      },
    };
  } catch (error) {
    lock.release();
    throw error;
  }
}

async function update(
  real: RepoContext,
  snapshot: RepoContext,
  folder: SnapshotFolder,
  { commit, named }: SnapshotOptions,
): Promise<void> {
  const attempt = async (): Promise<void> => {
    await prepareGitDir(real, snapshot, commit);
    if (commit) await copyCommit(real, snapshot, folder, commit.id, named);
    else await copyWorkTree(real, snapshot, folder);
  };
  try {
    await attempt().catch((error: unknown) => {
      // A step may have left it in any state, and nothing in it is worth keeping.
      if (!isExpected(error) || real.signal.aborted) throw error;
      for (const part of [folder.root, folder.record]) remove(part);
      return attempt();
    });
  } catch (error) {
    if (!isExpected(error) || real.signal.aborted) throw error;
    throw new HookdError(`Could not make a copy to run the hooks in: ${errorMessage(error)}`, {
      remedy: `Check that ${folder.root} can be written and that its disk has room.`,
      cause: error,
    });
  }
}
