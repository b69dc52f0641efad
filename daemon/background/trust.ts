// Installing an environment or loading a tool's config executes code. Unasked, hookd does that
// only for content the user has run hooks on, has approved, or that origin's default branch has.

import path from 'node:path';
import { loadConfig } from '../config/load.js';
import type { Config } from '../config/model.js';
import { configVersions } from '../engine/plan/trusted-content.js';
import type { RepoContext } from '../git/repository.js';
import { indexBeyond, objectIds, originDefault, workTreeIds } from '../git/versions.js';
import type { Database } from '../store/database.js';
import { trustedCommits, withoutTrusted, type FileVersion } from '../store/trust.js';
import { stampOf, statOrNothing } from '../system/inputs.js';
import { isAtOrBelow } from '../system/paths.js';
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

/** For each config, the state of the index and of approvals in which its tree was last found trusted. */
const trustedAt = new WeakMap<Config, string>();

/** The files that await trust before tools may be run on `file` for an editor. */
export async function untrustedForFile(
  context: RepoContext,
  database: Database,
  file: string,
): Promise<string[]> {
  const config = await loadConfig(context);
  const index = indexState(context);
  if (index === undefined) return [path.relative(context.repo.root, `${context.indexFile}.lock`)];
  // `hookd trust --reset` leaves no commit.
  const stamp = `${index} ${trustedCommits(database, context.repo.commonDir)[0]}`;
  if (!config || trustedAt.get(config) === stamp) return [];
  const untrusted = [
    ...(await untrustedTree(context, database)),
    ...(await untrustedPins(context, database, [path.posix.dirname(file).replace(/^\.$/, '')])),
  ];
  if (untrusted.length === 0) trustedAt.set(config, stamp);
  return [...new Set(untrusted)];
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
