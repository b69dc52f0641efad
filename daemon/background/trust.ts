// Installing an environment or loading a tool's config executes code. Unasked, hookd does that
// only for content the user has run hooks on, has approved, or that origin's default branch has.

import path from 'node:path';
import { configFiles } from '../config/load.js';
import { workTreeId } from '../git/direct/blobs.js';
import type { RepoContext } from '../git/repository.js';
import { headCommit, indexBeyond, objectIds, originDefault, workTreeIds } from '../git/versions.js';
import type { Database } from '../store/database.js';
import {
  trustedCommits,
  withoutTrusted,
  type FileVersion,
  type TrustedContent,
} from '../store/trust.js';
import { stampOf, statOrNothing } from '../system/inputs.js';
import { isAtOrBelow, isBelow, relativeName } from '../system/paths.js';
import { MANIFEST_FILES, readPins } from '../toolchains/index.js';

/** Files times commits to look up at most. The oldest commits are the ones left out. */
const LOOKUPS = 50_000;

/** The hook config's files that are not trusted as they stand in the work tree. Load it first. */
export async function untrustedConfig(context: RepoContext, database: Database): Promise<string[]> {
  const unseen = withoutTrusted(database, context.repo.commonDir, configVersions(context)).map(
    (file) => file.path,
  );
  // Line endings may have been converted on the way out of git.
  const ids = await workTreeIds(context, unseen);
  const files = unseen.map((file, index) => ({ path: file, id: ids[index] ?? '' }));
  return files.length > 0
    ? stillUntrusted(context, database, files, await baselines(context, database))
    : [];
}

/**
 * Every untrusted file. A tool's config can load any other file, so nothing less will do before
 * running one. Unstaged edits are taken for the user's own, except in the hook config.
 */
export async function untrustedTree(context: RepoContext, database: Database): Promise<string[]> {
  const commits = await baselines(context, database);
  const tracked = await stillUntrusted(
    context,
    database,
    await indexBeyond(context, commits[0]),
    commits.slice(1),
  );
  return [...new Set([...(await untrustedConfig(context, database)), ...tracked])];
}

/**
 * Changes whenever the index does. Undefined while git is at work on it: a checkout's files are
 * written before its index, which until then says nothing of them.
 */
export function indexState({ indexFile }: RepoContext): string | undefined {
  return statOrNothing(`${indexFile}.lock`) ? undefined : stampOf(statOrNothing(indexFile));
}

/** The untrusted files that have a say in which tools are fetched for steps in these folders. */
export function untrustedPins(
  context: RepoContext,
  database: Database,
  dirs: readonly string[],
): Promise<string[]> {
  const reachesIntoTree = dirs.some((dir) => {
    const { pins, cacheDir } = readPins(context, dir);
    return (
      (cacheDir !== undefined && isAtOrBelow(context.repo.root, cacheDir)) ||
      pins.some(({ installs, file }) => installs && !MANIFEST_FILES.includes(file))
    );
  });
  return (reachesIntoTree ? untrustedTree : untrustedConfig)(context, database);
}

/** What the user vouches for by running hooks now, or by `hookd trust`. Load the config first. */
export async function presentContent(
  context: RepoContext,
  staged?: readonly FileVersion[],
): Promise<TrustedContent> {
  const commit = await headCommit(context);
  return {
    commit,
    files: [...configVersions(context), ...(staged ?? (await indexBeyond(context, commit)))],
  };
}

/** Files outside the work tree are the user's own: no checkout can change them. */
function configVersions(context: RepoContext): FileVersion[] {
  const { root, commonDir } = context.repo;
  return [...configFiles(root), ...MANIFEST_FILES.map((name) => path.join(root, name))]
    .filter((file) => isBelow(root, file) && !isBelow(commonDir, file))
    .filter((file) => statOrNothing(file)?.isFile())
    .map((file) => relativeName(root, file))
    .map((file) => ({ path: file, id: workTreeId(context, file) }));
}

async function baselines(context: RepoContext, database: Database): Promise<string[]> {
  const upstream = await originDefault(context);
  return [...(upstream ? [upstream] : []), ...trustedCommits(database, context.repo.commonDir)];
}

async function stillUntrusted(
  context: RepoContext,
  database: Database,
  candidates: readonly FileVersion[],
  commits: readonly string[],
): Promise<string[]> {
  const files = withoutTrusted(database, context.repo.commonDir, candidates);
  if (files.length === 0) return [];
  const recent = commits.slice(0, Math.max(2, Math.floor(LOOKUPS / files.length)));
  const ids = await objectIds(
    context,
    files.flatMap((file) => recent.map((commit) => `${commit}:${file.path}`)),
  );
  const isKnown = (file: FileVersion, at: number): boolean =>
    ids.slice(at * recent.length, (at + 1) * recent.length).includes(file.id);
  return files.filter((file, at) => !isKnown(file, at)).map((file) => file.path);
}
