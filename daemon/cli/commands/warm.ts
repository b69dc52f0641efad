import type { Command } from 'commander';
import { Services } from '../../engine/services.js';
import { warmRepository } from '../../background/prewarm.js';
import { someOf } from '../../report/units.js';
import { askIfRunning, callDaemon } from '../../server/client.js';
import { daemonAllowed, startAndWait } from '../../server/starter.js';
import { HookdError } from '../../system/errors.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command.action(() => warm(session));
}

export async function warm(session: Session): Promise<void> {
  const useDaemon =
    daemonAllowed(session.env) || (await askIfRunning(session.context, 'daemon.status', {}));
  const untrusted = await (useDaemon ? warmInDaemon(session) : warmHere(session));
  if (untrusted.length === 0) return session.print('Ready for the next commit.');
  throw new HookdError(
    `Not warmed, because this is code that you have not yet run: ${someOf(untrusted)}`,
    {
      remedy: 'Look it over, then approve it with `hookd trust`.',
    },
  );
}

async function warmInDaemon(session: Session): Promise<string[]> {
  const { cwd, env, umask } = await session.repository();
  await startAndWait(session.context);
  const { error, untrusted } = await callDaemon(session.context, 'repo.warm', {
    cwd,
    env,
    umask,
    color: session.color,
  });
  if (error !== undefined) throw new HookdError(error);
  return untrusted;
}

async function warmHere(session: Session): Promise<string[]> {
  const services = new Services(session.env, { isDaemon: false });
  try {
    return await warmRepository(await session.repository(), services, false);
  } finally {
    await services.close();
  }
}
