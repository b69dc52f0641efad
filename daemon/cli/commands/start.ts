import type { Command } from 'commander';
import { startAndWait } from '../../server/starter.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command.action(async () => {
    const { pid, started } = await startAndWait(session.context);
    session.print(`The daemon ${started ? 'has started' : 'is already running'} (pid ${pid}).`);
  });
}
