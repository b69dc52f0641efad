import fs from 'node:fs';
import path from 'node:path';
import type { FSWatcher } from 'chokidar';
import type { WarmResult } from '../../api-schema/daemon.js';
import { configFiles, forgetConfig } from '../config/load.js';
import type { RepoContext } from '../git/repository.js';
import { withoutRepositoryVariables } from '../git/run.js';
import type { Environment } from '../system/context.js';
import { explainError, isExpected } from '../system/errors.js';
import { statOrNothing } from '../system/inputs.js';
import { MANIFEST_FILES } from '../toolchains/index.js';
import type { BackgroundHost } from './host.js';
import { warmRepository } from './prewarm.js';

/** When one of these changes, the project's tools have probably been reinstalled. */
const LOCK_FILES = [
  'package-lock.json',
  'pnpm-lock.yaml',
  'yarn.lock',
  'bun.lock',
  'uv.lock',
  'poetry.lock',
];
/** With these a user leaves hooks out of one command, and not out of the calls that follow it. */
const SKIPPING = /^((PREK_)?SKIP|LEFTHOOK(_EXCLUDE)?|HK(_SKIP_\w+)?|HUSKY)$/;
/** A rebase moves HEAD for every commit: wait for it to come to rest. */
const SETTLE_MS = 1000;
const MOST_WATCHED = 32;

/** One work tree that the daemon keeps ready. */
export class WarmRepository {
  /** The last caller's, less what was true only of its git command. */
  context: RepoContext;
  /** Whether that caller's tools print in colour, which a warm tool decides as it starts. */
  color = false;
  lastUsed = Date.now();
  warming: WarmResult = { state: 'cold', untrusted: [] };

  readonly #host: BackgroundHost;
  #current: Promise<WarmResult> | undefined;
  #next: Promise<WarmResult> | undefined;
  #watcher: Promise<FSWatcher> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #released = false;

  constructor(host: BackgroundHost, context: RepoContext) {
    this.#host = host;
    this.context = context;
  }

  use(context: RepoContext): void {
    const { repo } = context;
    const env = Object.fromEntries(
      Object.entries(withoutRepositoryVariables(context.env)).filter(
        ([name]) => !SKIPPING.test(name),
      ),
    );
    // A work tree that git cannot find by looking around still needs to be told.
    const located: Environment =
      repo.bare || fs.existsSync(path.join(repo.root, '.git'))
        ? {}
        : { GIT_DIR: repo.gitDir, GIT_WORK_TREE: repo.root };
    this.context = {
      ...context,
      env: { ...env, ...located },
      indexFile: path.join(repo.gitDir, 'index'),
    };
    this.lastUsed = Date.now();
  }

  /** The user has run hooks here, which makes whatever was awaiting trust trusted. */
  async ran(): Promise<void> {
    if (!this.#current) this.warming = { state: 'warm', untrusted: [] };
    if (!this.#watcher) await this.#watch();
  }

  /** Calls that come while it is at work share one further pass, since the tree may have moved. */
  warm(): Promise<WarmResult> {
    clearTimeout(this.#timer);
    if (!this.#current) {
      return (this.#current = this.#pass().finally(() => (this.#current = undefined)));
    }
    return (this.#next ??= this.#current.then(() => {
      this.#next = undefined;
      return this.warm();
    }));
  }

  async release(): Promise<void> {
    this.#released = true;
    clearTimeout(this.#timer);
    const { root } = this.context.repo;
    forgetConfig(root);
    await Promise.all([
      (await this.#watcher)?.close(),
      this.#host.services.warmTools?.release(root),
    ]);
  }

  async #pass(): Promise<WarmResult> {
    const { log, services } = this.#host;
    const repo = this.context.repo.root;
    this.#host.publish({ type: 'warm.started', repo });
    this.warming = { state: 'warming', untrusted: [] };
    try {
      const untrusted = await warmRepository(
        { ...this.context, background: true },
        services,
        this.color,
      );
      this.warming = { state: untrusted.length > 0 ? 'awaiting-trust' : 'warm', untrusted };
    } catch (err) {
      this.warming = { state: 'failed', untrusted: [], error: explainError(err) };
      const level = isExpected(err) || this.context.signal.aborted ? 'warn' : 'error';
      log[level]({ err, repo }, 'pre-warming failed');
    }
    this.#host.publish({ type: 'warm.finished', repo, ...this.warming });
    await this.#watch();
    return this.warming;
  }

  /** Watchers are hints: a request checks everything again, so a missed event costs only time. */
  async #watch(): Promise<void> {
    if (this.#released || this.#host.signal.aborted) return;
    const { root, gitDir } = this.context.repo;
    const files = [
      path.join(gitDir, 'HEAD'),
      ...[...LOCK_FILES, ...MANIFEST_FILES].map((name) => path.join(root, name)),
      ...configFiles(root),
    ];
    this.#watcher ??= import('chokidar').then(({ watch }) =>
      watch([], { ignoreInitial: true })
        .on('all', () => this.#changed())
        .on('error', (err) => this.#host.log.warn({ err, repo: root }, 'cannot watch')),
    );
    // For a file that is missing, chokidar would watch the whole folder.
    const present = files.filter((file) => statOrNothing(file)?.isFile());
    (await this.#watcher).add(present.slice(0, MOST_WATCHED));
  }

  #changed(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      const { root, gitDir } = this.context.repo;
      if (this.#released || !fs.existsSync(gitDir)) return;
      const isBusy =
        this.#host.hasActiveRun(root) || fs.existsSync(path.join(gitDir, 'index.lock'));
      if (isBusy) this.#changed();
      else this.#host.inBackground('pre-warming', () => this.warm());
    }, SETTLE_MS);
  }
}
