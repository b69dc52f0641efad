import type { Command } from 'commander';
import { hazmat } from '../../runners/hazmat.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command
    .usage('cd DIR COMMAND... -- FILE... | n1 COMMAND... -- FILE... | ignore-exit-code COMMAND...')
    .argument('<words...>')
    .passThroughOptions()
    .action(async (words: string[]) => session.exit(await hazmat(session.context, words)));
}
