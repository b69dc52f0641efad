import type { Command } from 'commander';
import { formatSettings, mergedConfig } from '../../report/settings.js';
import { addSelection, selectionOf, type SelectionFlags } from '../flags.js';
import { requireSteps } from '../require-config.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  addSelection(command)
    .option('--json', 'print it as JSON')
    .action(async (hooks: string[], flags: SelectionFlags & { json?: boolean }) => {
      const { config, steps } = await requireSteps(session, selectionOf(hooks, flags));
      const merged = mergedConfig(config, steps);
      if (flags.json) session.printJson(merged);
      else session.print(formatSettings(merged, session.color));
    });
}
