import type { Command } from 'commander';
import type { Session } from '../session.js';
import { addShimFlags, folderChoiceOf, type ShimFlags } from '../shims/flags.js';
import { uninstallShims } from '../shims/uninstall.js';

export function define(command: Command, session: Session): void {
  addShimFlags(command)
    .option('--all', 'remove every shim, as is done without --hook-type')
    .action(async (flags: ShimFlags) => {
      const options = { ...folderChoiceOf(session, flags), events: flags.hookType };
      await uninstallShims(await session.repository(), options, (line) => session.print(line));
    });
}
