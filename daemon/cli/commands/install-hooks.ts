import type { Command } from 'commander';
import { prepareEnvironments } from '../../engine/plan/environments.js';
import { addSelection, selectionOf, type SelectionFlags } from '../flags.js';
import { requireSteps } from '../require-config.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  addSelection(command).action(async (hooks: string[], flags: SelectionFlags) => {
    const { context, steps } = await requireSteps(session, selectionOf(hooks, flags));
    await prepareEnvironments(context, steps);
  });
}
