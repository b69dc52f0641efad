import type { Logger } from 'pino';
import type { DaemonEvent } from '../../api-schema/events.js';
import type { Services } from '../engine/services.js';

/** What background work needs from the daemon that it runs in. */
export interface BackgroundHost {
  readonly services: Services;
  readonly log: Logger;
  /** Aborted once the daemon takes no more requests. */
  readonly signal: AbortSignal;
  /** Tell the clients of `GET /events`. */
  publish(event: DaemonEvent): void;
  /** Whether hooks are running in the work tree at `root`. */
  hasActiveRun(root: string): boolean;
  /** Start work that nobody waits for. The daemon logs its failure, and does not exit before it ends. */
  inBackground(what: string, work: () => Promise<unknown>): void;
}
