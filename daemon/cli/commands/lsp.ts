import { Option, type Command } from 'commander';
import { clientFor } from '../../editors/client/client.js';
import { serveLsp } from '../../editors/lsp.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command
    // Many editors add these unasked.
    .addOption(new Option('--stdio').hideHelp())
    .addOption(new Option('--clientProcessId <pid>').hideHelp())
    .action(() => {
      session.exitWhenInterrupted();
      serveLsp(clientFor(session.context), process.stdin, process.stdout);
    });
}
