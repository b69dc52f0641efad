import os from 'node:os';
import type { Commands } from '../runners/commands.js';
import { WorkerPool } from '../runners/pool.js';
import type { WarmTools } from '../runners/warm/index.js';
import { Database } from '../store/database.js';
import { hookdFolders } from '../store/folders.js';
import { recordRun } from '../store/history.js';
import { storeTrust } from '../store/trust.js';
import type { Environment } from '../system/context.js';
import { toRun, type RunOutcome } from './events.js';
import { JobSlots } from './schedule/slots.js';

export interface ServiceOptions {
  /** A daemon has no terminal to give a step, and a shim restores files if it is killed. */
  isDaemon: boolean;
  warmTools?: WarmTools;
  commands?: Commands;
}

/** What runs share. The daemon keeps one for its whole life; without it, each run makes its own. */
export class Services {
  readonly pool = new WorkerPool();
  readonly database: Database;
  readonly slots: JobSlots;
  readonly isDaemon: boolean;
  readonly warmTools: WarmTools | undefined;
  readonly commands: Commands | undefined;

  constructor(env: Environment, options: ServiceOptions) {
    this.database = new Database(hookdFolders(env).state);
    // More than a small machine has cores, because steps declared parallel often only wait.
    this.slots = new JobSlots(
      Number(env.HOOKD_JOBS) >= 1 ? Number(env.HOOKD_JOBS) : Math.max(4, os.availableParallelism()),
    );
    this.isDaemon = options.isDaemon;
    this.warmTools = options.warmTools;
    this.commands = options.commands;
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
