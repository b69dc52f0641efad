import type { Command } from 'commander';
import { addRunFlags, runWithFlags, type RunFlags } from '../run-flags.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  addRunFlags(command)
    .usage('[options] [hooks...] [-- arguments...]')
    .action((words: string[], flags: RunFlags) => {
      const typed = command.parent?.args ?? [];
      const after = typed.includes('--') ? typed.slice(typed.indexOf('--') + 1) : [];
      // With no name before it, `--` only ends the flags, as in `--files a b -- ID`.
      if (after.length === 0 || after.length >= words.length) {
        return runWithFlags(session, words, flags);
      }
      return runWithFlags(session, words.slice(0, -after.length), flags, { args: after });
    });
}
