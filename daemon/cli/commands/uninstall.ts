import path from 'node:path';
import type { Command } from 'commander';
import { hooksFolder } from '../../git/hooks-path.js';
import { isBelow } from '../../system/paths.js';
import type { Session } from '../session.js';
import { listHooks, removeShim } from '../shims/files.js';
import { addShimFlags, folderChoiceOf, type ShimFlags } from '../shims/flags.js';
import { chosenFolder, releaseFolder } from '../shims/folder.js';

export function define(command: Command, session: Session): void {
  addShimFlags(command)
    .option('--all', 'remove every shim, as is done without --hook-type')
    .action((flags: ShimFlags) => uninstall(session, flags));
}

async function uninstall(session: Session, flags: ShimFlags): Promise<void> {
  const context = await session.repository();
  const say = (line: string): void => session.print(line);
  const { folder: active } = await hooksFolder(context);
  // The default folder too, in case another manager has since pointed git elsewhere.
  const own = [
    path.join(context.repo.commonDir, 'hooks'),
    ...(isBelow(context.repo.root, active) ? [active] : []),
  ];
  const folders =
    flags.gitDir || flags.scope
      ? [await chosenFolder(context, folderChoiceOf(session, flags))]
      : own;

  const removed: string[] = [];
  for (const folder of folders) {
    const shims = listHooks(folder).flatMap((hook) => (hook.owner === 'hookd' ? hook : []));
    const stays = shims.filter(({ event }) => flags.hookType && !flags.hookType.includes(event));
    // With no hooks left to run, there is nothing to warm.
    const keeps = stays.some(({ shim }) => !shim.warmOnly && !shim.dormant) ? stays : [];
    for (const { event } of shims.filter((hook) => !keeps.includes(hook))) {
      if (removeShim(folder, event)) say(`Your earlier ${event} hook is back.`);
      removed.push(event);
    }
    if (keeps.length === 0) await releaseFolder(context, say);
  }
  say(
    removed.length > 0 ? `Removed ${removed.join(', ')}.` : 'There was no shim of hookd to remove.',
  );
}
