import path from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { GIT_EVENTS } from '../../git/events.js';
import { didYouMean } from '../../system/suggest.js';
import type { Session } from '../session.js';
import type { FolderChoice } from './folder.js';

export interface ShimFlags extends FolderChoice {
  hookType?: string[];
}

/** The flags that say which shims, and where. */
export function addShimFlags(command: Command): Command {
  return command
    .option('-t, --hook-type <event>', 'only this git hook; may be repeated', collectEvent)
    .addOption(
      new Option('--scope <scope>', '`global`: the shared core.hooksPath').choices([
        'repo',
        'global',
        'worktree',
      ]),
    )
    .option('--git-dir <dir>', "use this git directory's hooks folder");
}

export function folderChoiceOf(session: Session, { scope, gitDir }: ShimFlags): FolderChoice {
  return { scope, gitDir: gitDir && path.resolve(session.cwd, gitDir) };
}

export function collectEvent(event: string, earlier: string[] = []): string[] {
  if (GIT_EVENTS.includes(event)) return [...earlier, event];
  throw new InvalidArgumentError(`Git has no such hook.${didYouMean(event, GIT_EVENTS)}`);
}
