import path from 'node:path';
import { hooksFolder, setLocalSetting } from '../../git/hooks-path.js';
import type { RepoContext } from '../../git/repository.js';
import { gitSetting } from '../../git/settings.js';
import { HookdError } from '../../system/errors.js';
import { isAtOrBelow } from '../../system/paths.js';

/** Folders that another manager points `core.hooksPath` at, and fills again whenever it runs. */
const MANAGED = { husky: /(^|\/)\.husky\/?$|\/_\/?$/, moon: /(^|\/)\.(config\/)?moon\/hooks\/?$/ };

const MOON_ADVICE =
  'With `vcs.sync` on, moon would set that again: turn it off in .moon/workspace.yml.';

const REMEMBERED = 'hookd.previoushookspath';

export interface FolderChoice {
  gitDir?: string;
  scope?: 'repo' | 'global' | 'worktree';
}

/** The manager that a value of `core.hooksPath` belongs to. */
export function managerOf(hooksPath: string): keyof typeof MANAGED | undefined {
  return (['husky', 'moon'] as const).find((name) => MANAGED[name].test(hooksPath));
}

/** The folder to install in: where git will look, once another manager's setting is undone. */
export async function claimFolder(
  context: RepoContext,
  choice: FolderChoice,
  say: (line: string) => void,
): Promise<{ folder: string; tookOver: boolean }> {
  const { setting } = await hooksFolder(context);
  const manager =
    setting?.scope === 'local' && !choice.gitDir ? managerOf(setting.value) : undefined;
  if (manager && setting) {
    await setLocalSetting(context, REMEMBERED, setting.value);
    await setLocalSetting(context, 'core.hooksPath', undefined);
    say(`Unset core.hooksPath, which ${manager} had set to ${setting.value}.`);
    if (manager === 'moon') say(MOON_ADVICE);
  }
  try {
    return { folder: await chosenFolder(context, choice), tookOver: manager !== undefined };
  } catch (error) {
    // Or neither manager's hooks would run.
    if (manager) await releaseFolder(context, say);
    throw error;
  }
}

/** Undo `claimFolder`. */
export async function releaseFolder(
  context: RepoContext,
  say: (line: string) => void,
): Promise<void> {
  const previous = await gitSetting(context, REMEMBERED);
  if (previous?.scope !== 'local') return;
  await setLocalSetting(context, REMEMBERED, undefined);
  if ((await gitSetting(context, 'core.hookspath'))?.scope === 'local') return;
  await setLocalSetting(context, 'core.hooksPath', previous.value);
  say(`Set core.hooksPath back to ${previous.value}.`);
}

export async function chosenFolder(
  context: RepoContext,
  { gitDir, scope }: FolderChoice,
): Promise<string> {
  if (gitDir) return path.join(gitDir, 'hooks');
  if (scope === 'worktree') {
    throw new HookdError("A repository's worktrees share their shims; each runs its own config.", {
      remedy: 'Leave out --scope.',
    });
  }
  const { folder, setting } = await hooksFolder(context);
  const isInside = [
    context.repo.root,
    context.repo.commonDir,
    path.dirname(context.repo.commonDir),
  ].some((base, index) => (index < 2 || !context.repo.bare) && isAtOrBelow(base, folder));
  if (isInside === (scope !== 'global')) return folder;
  if (isInside) {
    throw new HookdError('No hooks folder is shared by all repositories.', {
      remedy: 'Name one first: git config --global core.hooksPath ~/.git-hooks',
    });
  }
  throw new HookdError(
    `Git looks for hooks in ${folder}, outside this repository (${setting?.scope} core.hooksPath).`,
    {
      remedy: `To use this repository's own folder: git config --local core.hooksPath "${path.join(context.repo.commonDir, 'hooks')}"\nTo use that one, for every repository that shares it, add --scope global.`,
    },
  );
}
