import type { Command } from 'commander';
import { loadConfig } from '../../config/load.js';
import { untrustedTree } from '../../background/trust.js';
import { someOf } from '../../report/units.js';
import { askIfRunning } from '../../server/client.js';
import { forgetTrust, storeTrust } from '../../store/trust.js';
import { HookdError } from '../../system/errors.js';
import { presentContent } from '../../engine/plan/trusted-content.js';
import type { Session } from '../session.js';
import { warm } from './warm.js';

export function define(command: Command, session: Session): void {
  command
    .option('--list', 'only list the files that await trust')
    .option('--reset', 'forget all that was approved or run in this repository')
    .action((flags: { list?: boolean; reset?: boolean }) => trust(session, flags));
}

async function trust(session: Session, flags: { list?: boolean; reset?: boolean }): Promise<void> {
  const context = await session.repository();
  const { database } = session;
  if (flags.reset) {
    forgetTrust(database, context.repo.commonDir);
    return session.print("Now only what origin's default branch has is trusted.");
  }
  await loadConfig(context);
  const untrusted = await untrustedTree(context, database);
  if (flags.list) return untrusted.forEach((file) => session.print(file));

  if (!storeTrust(database, context.repo.commonDir, await presentContent(context))) {
    throw new HookdError(`The approval could not be stored: ${database.problem?.message}`, {
      remedy: 'Run `hookd doctor`.',
    });
  }
  session.print(
    untrusted.length > 0 ? `Approved ${someOf(untrusted)}.` : 'All of this was trusted already.',
  );
  if (await askIfRunning(session.context, 'daemon.status', {})) await warm(session);
}
