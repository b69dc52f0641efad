import os from 'node:os';
import { LRUCache } from 'lru-cache';
import { WorkerPool } from '../runners/pool.js';
import type { WarmTools } from '../runners/warm/index.js';
import { Database } from '../store/database.js';
import { hookdFolders } from '../store/folders.js';
import { recordRun } from '../store/history.js';
import { storeTrust } from '../store/trust.js';
import type { Environment } from '../system/context.js';
import { toRun, type RunOutcome } from './events.js';
import { JobSlots } from './schedule/slots.js';
import { Practice } from './practice.js';

export interface ServiceOptions {
  /** Whether a step that needs the caller's terminal can have it in this process. */
  terminal: 'here' | 'elsewhere';
  warmTools?: WarmTools;
}

/** What runs share. The daemon keeps one for its whole life; without it, each run makes its own. */
export class Services {
  readonly pool = new WorkerPool();
  readonly database: Database;
  readonly slots: JobSlots;
  readonly terminal: ServiceOptions['terminal'];
  readonly warmTools: WarmTools | undefined;
  /** Only where there will be further runs. */
  readonly practice: Practice | undefined;
  /** Steps that were quick and changed nothing when they last ran. See blame.ts. */
  readonly quietSteps = new LRUCache<string, true>({ max: 2000 });

  constructor(env: Environment, options: ServiceOptions) {
    this.database = new Database(hookdFolders(env).state);
    // More than a small machine has cores, because steps declared parallel often only wait.
    this.slots = new JobSlots(
      Number(env.HOOKD_JOBS) >= 1 ? Number(env.HOOKD_JOBS) : Math.max(4, os.availableParallelism()),
    );
    this.terminal = options.terminal;
    this.warmTools = options.warmTools;
    this.practice = options.warmTools && new Practice();
  }

  /** Events with no steps are left out, or one rebase would push every real run from view. */
  record(outcome: RunOutcome): void {
    if (outcome.steps.length > 0 || outcome.status !== 'passed') {
      recordRun(this.database, toRun(outcome));
    }
    if (outcome.trusted) storeTrust(this.database, outcome.trusted.repo, outcome.trusted);
  }

  async close(): Promise<void> {
    await Promise.all([this.pool.close(), this.warmTools?.close()]);
    this.database.close();
  }
}
