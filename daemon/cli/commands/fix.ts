import type { Command } from 'commander';
import { defineWithMode } from '../run-flags.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  defineWithMode(command, session, 'fix');
}
