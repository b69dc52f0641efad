// Settles whether a plain process changed a file or the user saved it meanwhile: the steps are run
// again on what the files held before, and what they make of that is their own work.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import type { RepoContext } from '../../git/repository.js';
import { locate } from '../disk/names.js';
import { sameVersion, versionAt, versionInTree, type Copy, type Version } from '../disk/version.js';
import { dropKept, keep, type Kept } from '../kept/versions.js';
import { withScratch } from '../layout.js';
import type { Writer } from '../workspace.js';
import type { Backups } from './backups.js';
import { earlierVersions, putVersion } from './earlier-versions.js';

/** What one run of the steps left in a file, and where that is kept while they run again. */
interface Result extends Copy {
  kept?: Kept;
}

const LONG_AGO = new Date('2000-01-01');

/**
 * Says of each file whether it holds a save, and leaves it holding that. A file is left out if
 * nothing is known of what it held before, or if it has held that all along.
 */
export function judgeByRerun(
  context: RepoContext,
  backups: Backups,
  { files, writers }: { files: ReadonlySet<string>; writers: readonly Writer[] },
): Promise<Map<string, 'fix' | 'save'>> {
  return withScratch(context.repo, async (folder) => {
    const earlier = await earlierVersions(context, backups, files, folder);
    const results = new Map([...earlier.keys()].map((file) => [file, [] as Result[]]));
    const now = (file: string): Version => versionInTree(context.repo.root, { path: file });
    const isBefore = (file: string): boolean =>
      sameVersion(now(file), (earlier.get(file) as Copy).version);
    const repeated = (file: string): boolean =>
      (results.get(file) ?? []).some(({ version }) => sameVersion(version, now(file)));

    const runAgain = async (): Promise<void> => {
      await Promise.all(
        [...results].map(async ([file, list]) => list.push(await setAside(context, file, folder))),
      );
      for (const [file, list] of results) {
        const before = earlier.get(file) as Copy;
        const isPut = putVersion(context, file, (list.at(-1) as Result).version, before);
        // `make` and its like would take a file that was written just now for up to date.
        if (isPut && before.version.kind === 'file') setTime(context, file, LONG_AGO);
      }
      for (const writer of writers) await writer.rerun?.(files);
    };

    const authors = new Map<string, 'fix' | 'save'>();
    let isSettled = false;
    try {
      if (results.size > 0) await runAgain();
      // A third run tells a fix made on top of a save from a step that never writes the same twice.
      if ([...results.keys()].some((file) => !repeated(file) && !isBefore(file))) await runAgain();
      isSettled = true;
    } finally {
      for (const [file, list] of results) {
        const current = now(file);
        const others = list.filter(({ version }) => !sameVersion(version, current));
        const isOwnWork = isSettled && (others.length === 0 || !(repeated(file) || isBefore(file)));
        const save = isOwnWork ? undefined : isSettled ? others.at(-1) : list[0];
        // Staging alone brings a file here, and a step that leaves it as it was has not fixed it.
        if (save || !isBefore(file)) authors.set(file, save ? 'save' : 'fix');
        if (!save && current.kind === 'file' && isBefore(file)) setTime(context, file, new Date());
        await putBack(context, file, { current, save, isKnown: isSettled || isBefore(file), list });
      }
    }
    return authors;
  });
}

function setTime({ repo }: RepoContext, file: string, time: Date): void {
  fs.utimesSync(locate(repo.root, { path: file }), time, time);
}

/** Copy the file to where it outlasts a crash, since it may be the only copy of a save. */
async function setAside(context: RepoContext, file: string, folder: string): Promise<Result> {
  const source = `${folder}/${randomUUID()}`;
  const version = versionAt(locate(context.repo.root, { path: file }), source);
  if (!version.sha256) return { source, version };
  const kept = await keep(context.repo, { path: file }, { source, version }, 'rerun');
  return { source, version, kept };
}

/** Leave `save` in the file if there is one, and keep as spare copies all that may be the user's. */
async function putBack(
  context: RepoContext,
  file: string,
  state: { current: Version; save?: Result; isKnown: boolean; list: readonly Result[] },
): Promise<void> {
  const { repo, notify } = context;
  const { current, save, isKnown, list } = state;
  if (save && !isKnown && current.sha256) {
    const source = locate(repo.root, { path: file }).toString();
    await keep(repo, { path: file }, { source, version: current }, 'backup');
  }
  const isBack = save !== undefined && putVersion(context, file, current, save);
  for (const result of list) {
    if (!result.kept) continue;
    if (save && !isBack && sameVersion(result.version, save.version)) {
      const message = `${file} changed again while hooks ran. An earlier save is kept in ${result.kept.file}`;
      notify({ level: 'warning', message });
      continue;
    }
    if (!sameVersion(result.version, save?.version ?? current)) {
      await keep(repo, { path: file }, result, 'backup');
    }
    dropKept(repo, result.kept);
  }
}
