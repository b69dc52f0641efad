import fs from 'node:fs';
import { requestForEvent } from '../engine/request.js';
import { EVENTS_WITH_STDIN } from '../git/events.js';
import { UsageError } from '../system/errors.js';
import { PACKAGE_ROOT } from '../system/installation.js';
import { dispatchRun, displayOf } from './dispatch.js';
import type { Session } from './session.js';

const OUTCOMES = ['absent', 'declined', 'lost'] as const;
const PARENT_POLL_MS = 250;

/**
 * `hookd hook OUTCOME OPTIONS EVENT ARGS...`: what shim/ runs when it has no relay (`untried`),
 * or when the daemon did not see its request through.
 * `hookd hook root`: how an installed shim finds a hookd that has moved.
 * `hookd hook recover`: what a run's watchdog starts if the run is killed.
 * `hookd hook hk ARGS...`: what shim/hk/hk runs.
 */
export async function handleHook(session: Session, argv: string[]): Promise<void> {
  const [outcome, options = '', event, ...args] = argv;
  if (outcome === 'root') return session.print(PACKAGE_ROOT);
  if (outcome === 'recover') return (await import('./local.js')).recoverAfterLoss(session);
  if (outcome === 'hk') {
    const { runUtility } = await import('../config/hk/util/run.js');
    const { exitCode, output } = await runUtility(session.context, argv.slice(1));
    process.stdout.write(output);
    return session.exit(exitCode);
  }
  if (event === undefined) throw new UsageError('`hookd hook` is for shims. Use `hookd run`.');
  const tried = OUTCOMES.find((known) => known === outcome);
  const stdin = EVENTS_WITH_STDIN.has(event) && tried !== 'lost' ? fs.readFileSync(0) : undefined;

  // If git is killed and we are not, nobody is waiting for the verdict.
  const parent = process.ppid;
  setInterval(() => process.ppid !== parent && session.interrupt(), PARENT_POLL_MS).unref();

  const request = requestForEvent({
    event,
    args,
    stdin,
    shimOptions: options.split('\n').filter(Boolean),
  });
  session.exit(await dispatchRun(session, request, displayOf(session), tried));
}
