// Where shims go. Normally that is where git looks. Where that folder is the project's, or another
// manager keeps filling it or pointing git elsewhere, hookd has one of its own in the git directory.

import fs from 'node:fs';
import path from 'node:path';
import { earlierHooksPath, hooksFolder } from '../../git/hooks-path.js';
import type { RepoContext } from '../../git/repository.js';
import { git, tryGit } from '../../git/run.js';
import { gitSetting, type Setting } from '../../git/settings.js';
import { homeFolder } from '../../store/folders.js';
import { HookdError } from '../../system/errors.js';
import { statOrNothing } from '../../system/inputs.js';
import { isAtOrBelow, relativeName } from '../../system/paths.js';

export interface FolderChoice {
  gitDir?: string;
  scope?: 'repo' | 'global' | 'worktree';
}

export interface Folders {
  /** Where git looks now. */
  active: string;
  /** Where it would look without hookd, and the `core.hooksPath` that says so. */
  earlier: string;
  setting?: Setting;
  /** In a fresh clone: the `core.hooksPath` that installing dependencies will set. */
  coming?: string;
  /** .git/hooks */
  usual: string;
  own: string;
}

/** Named from the repository's config file, which includes the first. */
const INCLUDED = 'hookd/hooks.gitconfig';
const INCLUDED_WHEN_LINKED = 'hooks-linked.gitconfig';

export async function foldersOf(context: RepoContext): Promise<Folders> {
  const { root, commonDir } = context.repo;
  const setting = await earlierHooksPath(context);
  const usual = path.join(commonDir, 'hooks');
  const named = setting?.value.replace(/^~(?=\/|$)/, homeFolder(context.env));
  return {
    active: (await hooksFolder(context)).folder,
    earlier: named === undefined ? usual : path.resolve(root, named),
    setting,
    coming: setting ? undefined : (await gitSetting(context, 'hookd.scripts'))?.value,
    usual,
    own: path.join(commonDir, 'hookd', 'hooks'),
  };
}

/** Whether writing to this folder could change the project's files. */
export function isInWorkTree(context: RepoContext, folder: string): boolean {
  const real = statOrNothing(folder) ? fs.realpathSync(folder) : folder;
  return isInside(context, real) && !isAtOrBelow(context.repo.commonDir, real);
}

/** The folder that the user named with a flag, if any. Throws if git's is not this repository's. */
export function namedFolder(
  context: RepoContext,
  { earlier, setting, usual }: Folders,
  { gitDir, scope }: FolderChoice,
): string | undefined {
  if (gitDir) return path.join(gitDir, 'hooks');
  if (scope === 'worktree') {
    throw new HookdError("A repository's worktrees share their shims; each runs its own config.", {
      remedy: 'Leave out --scope.',
    });
  }
  if (isInside(context, earlier)) {
    if (scope !== 'global') return undefined;
    throw new HookdError('No hooks folder is shared by all repositories.', {
      remedy: 'Name one first: git config --global core.hooksPath ~/.git-hooks',
    });
  }
  if (scope === 'global') return earlier;
  throw new HookdError(
    `Git looks for hooks in ${earlier}, outside this repository (${setting?.scope} core.hooksPath).`,
    {
      remedy: `To use this repository's own folder: git config --local core.hooksPath "${usual}"\nTo use that one, for every repository that shares it, add --scope global.`,
    },
  );
}

/**
 * Point git at hookd's own folder, from an included file. That comes last and so wins, while other
 * managers read and write only the config file itself, which keeps what they set.
 */
export async function useOwnFolder(context: RepoContext, own: string): Promise<void> {
  const { root, gitDir, commonDir } = context.repo;
  const file = path.join(commonDir, INCLUDED);
  // A relative path survives a move of the repository, but holds only in the main work tree.
  const main =
    gitDir === commonDir ? root : path.basename(commonDir) === '.git' && path.dirname(commonDir);
  const settings = [
    [file, 'core.hooksPath', main ? relativeName(main, own) : own],
    [file, 'includeIf.gitdir:**/worktrees/*.path', INCLUDED_WHEN_LINKED],
    [path.join(path.dirname(file), INCLUDED_WHEN_LINKED), 'core.hooksPath', own],
  ];
  for (const setting of settings) await git(context, ['config', '--file', ...setting]);
  await dropInclude(context);
  // `git config` would add it to an earlier [include], which a [core] may follow.
  fs.appendFileSync(
    path.join(commonDir, 'config'),
    `${endsLine(commonDir)}[include]\n\tpath = ${INCLUDED}\n`,
  );

  const { folder, setting } = await hooksFolder(context);
  if (folder === own) return;
  await dropOwnFolder(context);
  throw new HookdError(
    `The ${setting?.scope} config points git at ${setting?.value}, and overrides hookd's.`,
    {
      remedy: `Move that setting to the repository's config: git config --${setting?.scope} --unset core.hooksPath && git config core.hooksPath "${setting?.value}"`,
    },
  );
}

export async function dropOwnFolder(context: RepoContext): Promise<void> {
  await dropInclude(context);
  const file = path.join(context.repo.commonDir, INCLUDED);
  fs.rmSync(file, { force: true });
  fs.rmSync(path.join(path.dirname(file), INCLUDED_WHEN_LINKED), { force: true });
}

/** A path as messages show it. */
export function shown({ repo }: RepoContext, file: string): string {
  return isAtOrBelow(repo.root, file) ? relativeName(repo.root, file) : file;
}

async function dropInclude(context: RepoContext): Promise<void> {
  await tryGit(context, [
    'config',
    '--local',
    '--fixed-value',
    '--unset-all',
    'include.path',
    INCLUDED,
  ]);
}

function endsLine(commonDir: string): string {
  return /[^\n]$/.test(fs.readFileSync(path.join(commonDir, 'config'), 'utf8')) ? '\n' : '';
}

function isInside({ repo }: RepoContext, folder: string): boolean {
  const bases = [repo.root, repo.commonDir, ...(repo.bare ? [] : [path.dirname(repo.commonDir)])];
  return bases.some((base) => isAtOrBelow(base, folder));
}
