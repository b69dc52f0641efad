import type { MethodName, ParamsOf, ResultOf } from '../../api-schema/methods.js';
import type { Run, RunSummary } from '../../api-schema/runs.js';
import { untrustedForFile } from '../background/trust.js';
import { toRun } from '../engine/events.js';
import { checkFile } from '../engine/inspect/check.js';
import { describeStep, identifyFile } from '../engine/inspect/identify.js';
import { stepsOf } from '../engine/inspect/locate.js';
import { nameFromRoot, requireInside } from '../engine/plan/file-names.js';
import { enterRepository, NotARepository, type RepoContext } from '../git/repository.js';
import { findRun, listRuns } from '../store/history.js';
import { HookdError } from '../system/errors.js';
import { VERSION } from '../system/installation.js';
import { isAtOrBelow } from '../system/paths.js';
import type { Daemon } from './daemon.js';

/** `signal` is aborted when the caller goes away. */
type Handler<Name extends MethodName> = (
  daemon: Daemon,
  params: ParamsOf<Name>,
  signal: AbortSignal,
) => ResultOf<Name> | Promise<ResultOf<Name>>;

export const HANDLERS: { [Name in MethodName]: Handler<Name> } = {
  'rpc.discover': async () => ({
    ...(await import('../../api-schema/documents.js')).openRpcDocument(VERSION),
  }),

  'daemon.status': (daemon) => ({
    running: true,
    pid: process.pid,
    socket: daemon.address.socket,
    version: VERSION,
    startedAt: daemon.startedAt.toISOString(),
    memoryBytes: process.memoryUsage.rss(),
    jobLimit: daemon.services.slots.limit,
    repositories: daemon.repositories.list(),
    tools: daemon.services.warmTools?.list() ?? [],
  }),

  'daemon.stop'(daemon) {
    daemon.stop('asked to');
    return { pid: process.pid };
  },

  async 'hooks.run'(daemon, { cwd, env, umask, ...options }, signal) {
    const controller = new AbortController();
    signal.throwIfAborted();
    signal.addEventListener('abort', () => controller.abort());
    await enterRepository(daemon.contextFor({ cwd, env, umask }, signal));
    if (daemon.isLeaving) {
      throw new HookdError('The daemon is stopping.', { remedy: 'Run `hookd start`.' });
    }
    return toRun(await daemon.run({ cwd, env, umask }, { options }, controller));
  },

  async 'hooks.list'(daemon, caller, signal) {
    const { config, steps } = await stepsOf(
      await enterRepository(daemon.contextFor(caller, signal)),
      '*',
    );
    return { config: config?.path, hooks: steps.map(describeStep) };
  },

  async 'files.check'(daemon, params, signal) {
    const [context, file] = await locate(daemon, params, signal);
    daemon.inBackground('noting a visit', async () =>
      daemon.repositories.touch(await enterRepository(daemon.contextFor(params))),
    );
    return checkFile(context, daemon.services, file, params.content, () =>
      untrustedForFile(context, daemon.services.database, file),
    );
  },

  async 'files.identify'(daemon, params, signal) {
    const [context, file] = await locate(daemon, params, signal);
    return identifyFile(context, daemon.services, file);
  },

  'repo.warm': (daemon, caller) => daemon.warm(caller),

  async 'runs.list'(daemon, { cwd, limit = 50 }, signal) {
    const repo = cwd && (await enterRepository(daemon.contextFor({ cwd }, signal))).repo.root;
    const active = daemon.runs.list().filter((run) => !repo || run.repo === repo);
    const runs = [...active.map(summarize), ...listRuns(daemon.services.database, { repo, limit })];
    return { runs: runs.sort((a, b) => b.startedAt.localeCompare(a.startedAt)).slice(0, limit) };
  },

  'runs.get': (daemon, { id }) => requireRun(daemon, id),

  async 'runs.cancel'(daemon, { id }) {
    requireRun(daemon, id);
    return { cancelled: await daemon.runs.cancel(id) };
  },
};

async function locate(
  daemon: Daemon,
  params: ParamsOf<'files.identify'>,
  signal: AbortSignal,
): Promise<[RepoContext, string]> {
  const caller = daemon.contextFor(params, signal);
  const context = await enterRepository(caller);
  // Any branch can hold a folder laid out like a git directory. Its settings would name commands
  // for git to run, and its refs would make its own hooks look trusted.
  if (!caller.env.GIT_DIR && isAtOrBelow(context.repo.gitDir, caller.cwd)) {
    throw new NotARepository(
      `${caller.cwd} is in a git directory, not in a git repository's work tree.`,
    );
  }
  return [context, requireInside(nameFromRoot(context, caller.cwd, params.path), context)];
}

function requireRun(daemon: Daemon, id: string): Run {
  const run =
    daemon.runs.list().find((active) => active.id === id) ?? findRun(daemon.services.database, id);
  if (run) return run;
  throw new HookdError(`There is no run \`${id}\`.`, { remedy: '`runs.list` gives their ids.' });
}

function summarize({ id, repo, event, status, startedAt, durationMs }: Run): RunSummary {
  return { id, repo, event, status, startedAt, durationMs };
}
