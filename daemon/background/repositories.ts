import fs from 'node:fs';
import path from 'node:path';
import type { DaemonStatus } from '../../api-schema/daemon.js';
import type { RepoContext } from '../git/repository.js';
import type { BackgroundHost } from './host.js';
import { WarmRepository } from './warm-repository.js';

const FORGET_MS = 60 * 60 * 1000;
const MOST_REPOSITORIES = 64;

/** The work trees that the daemon has served lately. */
export class Repositories {
  readonly #host: BackgroundHost;
  /** By root, the one used longest ago first. */
  readonly #known = new Map<string, WarmRepository>();

  constructor(host: BackgroundHost) {
    this.#host = host;
  }

  visit(context: RepoContext, color?: boolean): WarmRepository {
    const { root } = context.repo;
    const repository = this.#known.get(root) ?? new WarmRepository(this.#host, context);
    repository.use(context);
    repository.color = color ?? repository.color;
    this.#known.delete(root);
    this.#known.set(root, repository);
    return repository;
  }

  /** Keep a repository's tools, without taking an editor's environment for that of its commits. */
  touch(context: RepoContext): void {
    (this.#known.get(context.repo.root) ?? this.visit(context)).lastUsed = Date.now();
  }

  /** The context of the last request in the repository that holds `cwd`. Kept in memory only. */
  lastCaller(cwd: string): RepoContext | undefined {
    const parent = path.dirname(cwd);
    return this.#known.get(cwd)?.context ?? (parent === cwd ? undefined : this.lastCaller(parent));
  }

  list(): DaemonStatus['repositories'] {
    return [...this.#known].reverse().map(([root, { warming }]) => ({ root, warming }));
  }

  /** Let go of repositories that are deleted or unused. */
  sweep(): void {
    for (const [root, repository] of this.#known) {
      const unused =
        Date.now() - repository.lastUsed > FORGET_MS || this.#known.size > MOST_REPOSITORIES;
      if (!unused && fs.existsSync(repository.context.repo.gitDir)) continue;
      this.#known.delete(root);
      this.#host.inBackground('letting go', () => repository.release());
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#known.values()].map((repository) => repository.release()));
  }
}
