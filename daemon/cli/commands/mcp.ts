import type { Command } from 'commander';
import { clientFor } from '../../editors/client/client.js';
import { serveMcp } from '../../editors/mcp.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command.action(() => {
    session.exitWhenInterrupted();
    serveMcp(clientFor(session.context), session.cwd);
  });
}
