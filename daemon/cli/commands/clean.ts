import type { Command } from 'commander';
import { hookdFolders } from '../../store/folders.js';
import { emptyCache } from '../../store/upkeep.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command.action(async () => {
    const busy = await emptyCache(session.context);
    const rest = busy > 0 ? ', but for what is being installed just now' : '';
    session.print(`Cleaned ${hookdFolders(session.env).cache}${rest}.`);
  });
}
