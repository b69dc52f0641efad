import fs from 'node:fs';
import type { DaemonStatus, WarmResult } from '../../api-schema/daemon.js';
import type { RunSummary } from '../../api-schema/runs.js';
import { loadConfig } from '../config/load.js';
import { hooksFolder } from '../git/hooks-path.js';
import { enterRepository, NotARepository, type RepoContext } from '../git/repository.js';
import { withoutRepositoryVariables } from '../git/run.js';
import { daemonAddress } from '../server/address.js';
import { askIfRunning } from '../server/client.js';
import { listRuns } from '../store/history.js';
import { explainError, isExpected } from '../system/errors.js';
import { VERSION } from '../system/installation.js';
import {
  pendingJournal,
  pendingJournals,
  type PendingJournal,
} from '../workspace/in-place/recovery.js';
import type { Session } from './session.js';
import { listShims } from './shims/files.js';

const LAST_RUNS = 5;

export interface RepositoryOverview {
  root: string;
  config?: { path: string; format: string; ignored: readonly string[] };
  /** Why its config does not load. */
  error?: string;
  /** The events whose shims run hooks. */
  shims: string[];
  warming?: WarmResult;
}

/** What `hookd status` shows. The daemon's own fields are there while it runs. */
export interface Overview extends Partial<Omit<DaemonStatus, 'running' | 'pid' | 'repositories'>> {
  running: boolean;
  pid: number | null;
  repositories: RepositoryOverview[];
  pending: PendingJournal[];
  runs: RunSummary[];
}

/** Starts nothing, and changes nothing. */
export async function gatherOverview(session: Session): Promise<Overview> {
  const daemon = await askIfRunning(session.context, 'daemon.status', {});
  const here = await repositoryIfAny(session);
  const known = daemon?.repositories ?? [];
  const repositories: RepositoryOverview[] = [];
  for (const root of new Set([
    ...(here ? [here.repo.root] : []),
    ...known.map((entry) => entry.root),
  ])) {
    const warming = known.find((entry) => entry.root === root)?.warming;
    if (fs.existsSync(root)) repositories.push({ ...(await describe(session, root)), warming });
  }
  return {
    ...{ running: false, pid: null, socket: daemonAddress(session.env).socket, version: VERSION },
    ...daemon,
    repositories,
    pending: allPending(session, here),
    runs: await recentRuns(session, undefined, LAST_RUNS),
  };
}

export async function repositoryIfAny(session: Session): Promise<RepoContext | undefined> {
  try {
    return await session.repository();
  } catch (error) {
    if (error instanceof NotARepository) return undefined;
    throw error;
  }
}

export function allPending(session: Session, here: RepoContext | undefined): PendingJournal[] {
  const own = here && pendingJournal(here.repo);
  return [
    ...(own ? [own] : []),
    ...pendingJournals(session.env).filter(({ gitDir }) => gitDir !== own?.gitDir),
  ];
}

/** From the daemon if it runs, since only it knows the runs in progress. */
export async function recentRuns(
  session: Session,
  repo: string | undefined,
  limit: number,
): Promise<RunSummary[]> {
  const live = await askIfRunning(session.context, 'runs.list', { cwd: repo, limit });
  return (
    live?.runs ??
    (fs.existsSync(session.database.file) ? listRuns(session.database, { repo, limit }) : [])
  );
}

async function describe(session: Session, root: string): Promise<RepositoryOverview> {
  const overview: RepositoryOverview = { root, shims: [] };
  try {
    const context = await enterRepository({
      ...session.context,
      cwd: root,
      env: withoutRepositoryVariables(session.env),
    });
    overview.shims = listShims((await hooksFolder(context)).folder)
      .filter(({ shim }) => shim.role === 'run')
      .map((hook) => hook.event);
    const config = await loadConfig(context);
    if (config) {
      overview.config = { path: config.path, format: config.format, ignored: config.ignored };
    }
  } catch (error) {
    if (!isExpected(error)) throw error;
    overview.error = explainError(error);
  }
  return overview;
}
