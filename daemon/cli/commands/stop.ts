import type { Command } from 'commander';
import { stopAndWait } from '../../server/starter.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command.action(async () => {
    const stopped = await stopAndWait(session.context);
    session.print(stopped ? 'The daemon has stopped.' : 'The daemon is not running.');
  });
}
