import fs from 'node:fs';
import path from 'node:path';
import type { RepoContext } from '../git/repository.js';
import { patchEnvironment } from '../system/context.js';
import { errorCode, errorMessage, HookdError } from '../system/errors.js';
import { acquireLock, lockHolder, type Lock } from '../system/lock.js';
import { valuesInAncestors } from '../system/process/process-tree.js';
import { placeOf } from './layout.js';

/** The tokens of the locks that the runs above a process hold, separated by commas. */
const HELD_LOCKS = 'HOOKD_HELD_LOCKS';

/** Whether the caller was started by the run that holds this worktree's lock. */
export function isNested({ repo, env }: RepoContext): boolean {
  const tokens = env[HELD_LOCKS]?.split(',');
  const holder = tokens && lockHolder(placeOf(repo, 'lock'));
  return holder !== undefined && tokens !== undefined && tokens.includes(holder.token);
}

/** Gives back the tokens that a hook lost by clearing its environment, as tox and `env -i` do. */
export function withInheritedLocks(context: RepoContext): RepoContext {
  const { pid, env, repo } = context;
  if (pid === undefined || env[HELD_LOCKS] !== undefined || !lockHolder(placeOf(repo, 'lock'))) {
    return context;
  }
  return {
    ...context,
    env: patchEnvironment(env, { [HELD_LOCKS]: valuesInAncestors(pid, HELD_LOCKS)[0] }),
  };
}

/** Wait for the worktree's lock. Processes started with the returned context count as nested. */
export async function lockWorktree(
  context: RepoContext,
  token?: string,
): Promise<{ lock: Lock; context: RepoContext }> {
  const folder = placeOf(context.repo, 'lock');
  try {
    // Taking the lock would bring the git directory of a deleted repository back.
    fs.accessSync(context.repo.gitDir);
    const lock = await acquireLock(folder, {
      token,
      lasting: true,
      signal: context.signal,
      onWait: ({ pid }) =>
        context.notify({
          level: 'info',
          message: `Waiting for another hookd run in this worktree (process ${pid}).`,
        }),
    });
    const held = [context.env[HELD_LOCKS], lock.token].filter(Boolean).join(',');
    return { lock, context: { ...context, env: { ...context.env, [HELD_LOCKS]: held } } };
  } catch (error) {
    if (context.signal.aborted || !errorCode(error)) throw error;
    throw new HookdError(`Could not lock the worktree: ${errorMessage(error)}`, {
      remedy: `Check that ${path.dirname(folder)} can be written and that its disk has room.`,
      cause: error,
    });
  }
}
