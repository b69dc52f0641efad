import type { Command } from 'commander';
import { addRunFlags, runWithFlags, type RunFlags } from '../run-flags.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  addRunFlags(command).action((hooks: string[], flags: RunFlags) =>
    runWithFlags(session, hooks, flags),
  );
}
