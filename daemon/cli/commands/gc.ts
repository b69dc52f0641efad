import type { Command } from 'commander';
import { collectGarbage } from '../../config/maintain/collect.js';
import { formatBytes } from '../../report/units.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command
    .option('--dry-run', 'show what would be removed')
    .action(async ({ dryRun = false }: { dryRun?: boolean }) => {
      const removals = await collectGarbage(session.context, dryRun);
      for (const { title, bytes } of dryRun || session.verbose ? removals : []) {
        session.print(`${title} (${formatBytes(bytes)})`);
      }
      const verb = dryRun ? 'would be removed' : 'removed';
      for (const kind of new Set(['clone', ...removals.map((removal) => removal.kind)])) {
        const { length } = removals.filter((removal) => removal.kind === kind);
        session.print(`${length} ${kind === 'clone' ? 'repo' : kind}(s) ${verb}.`);
      }
    });
}
