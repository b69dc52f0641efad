import path from 'node:path';
import type { RepoContext } from './repository.js';
import { git } from './run.js';
import { gitSetting, gitSettings, type Setting } from './settings.js';

/** Where git looks for hooks, and the `core.hooksPath` that makes it so, if there is one. */
export async function hooksFolder(
  context: RepoContext,
): Promise<{ folder: string; setting?: Setting }> {
  const setting = await gitSetting(context, 'core.hookspath');
  if (!setting) return { folder: path.join(context.repo.commonDir, 'hooks') };
  const answer = await git(context, ['rev-parse', '--git-path', 'hooks']);
  return { folder: path.resolve(context.cwd, answer.toString().replace(/\n$/, '')), setting };
}

/** `core.hooksPath`, as it would be without the one that hookd includes. */
export async function earlierHooksPath(context: RepoContext): Promise<Setting | undefined> {
  const values = (await gitSettings(context)).get('core.hookspath') ?? [];
  // Not from `git -c`, which changes where one command looks and not what the config is.
  return values.findLast(
    ({ value, scope }) => scope !== 'command' && !/(^|\/)hookd\/hooks$/.test(value),
  );
}

/** Set a value in the repository's own config, or with `undefined` remove it. */
export async function setLocalSetting(
  context: RepoContext,
  key: string,
  value: string | undefined,
): Promise<void> {
  await git(context, [
    'config',
    '--local',
    ...(value === undefined ? ['--unset-all', key] : ['--replace-all', key, value]),
  ]);
}
