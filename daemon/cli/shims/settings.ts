// The settings that `hookd install` makes in the repository's git config, and `uninstall` undoes.

import path from 'node:path';
import { huskyFolderOf } from '../../config/managers.js';
import { setLocalSetting } from '../../git/hooks-path.js';
import type { RepoContext } from '../../git/repository.js';
import { git } from '../../git/run.js';
import { gitSetting, gitSettings } from '../../git/settings.js';

/** Lists them as `key=value`, so that one that the user has since changed is left alone. */
const MADE = 'hookd.installed';
/** hookd 0.1 unset husky's or moon's `core.hooksPath`, and kept the value here. */
export const REMEMBERED = 'hookd.previoushookspath';

/** Does nothing if the user has made that setting. */
export async function recordSetting(
  context: RepoContext,
  key: string,
  value: string,
): Promise<void> {
  if (await gitSetting(context, key)) return;
  await setLocalSetting(context, key, value);
  await git(context, ['config', '--local', '--add', MADE, `${key}=${value}`]);
}

/** Whether the user, and not `hookd install`, has named the config or its format. */
export async function hasChosenConfig(context: RepoContext): Promise<boolean> {
  const settings = await gitSettings(context);
  const made = settings.get(MADE)?.map(({ value }) => value) ?? [];
  return ['hookd.config', 'hookd.format'].some((key) => {
    const value = settings.get(key)?.at(-1)?.value;
    return value && !made.includes(`${key}=${value}`);
  });
}

export async function dropSettings(context: RepoContext): Promise<void> {
  const made = (await gitSettings(context)).get(MADE) ?? [];
  for (const { value: pair } of made) {
    const key = pair.slice(0, pair.indexOf('='));
    await unsetIf(context, key, pair.slice(key.length + 1));
  }
  if (made.length > 0) await setLocalSetting(context, MADE, undefined);
}

/** Undo what hookd 0.1 did to the settings. Returns the `core.hooksPath` that is back, if one is. */
export async function restoreHooksPath(context: RepoContext): Promise<string | undefined> {
  const previous = await gitSetting(context, REMEMBERED);
  if (previous?.scope !== 'local') return undefined;
  const isSetAgain = (await gitSetting(context, 'core.hookspath'))?.scope === 'local';
  if (!isSetAgain) await setLocalSetting(context, 'core.hooksPath', previous.value);
  await unsetIf(context, 'hookd.config', huskyFolderOf(path.posix.normalize(previous.value)));
  await setLocalSetting(context, REMEMBERED, undefined);
  return isSetAgain ? undefined : previous.value;
}

async function unsetIf(context: RepoContext, key: string, value: string): Promise<void> {
  const setting = await gitSetting(context, key);
  if (setting?.scope === 'local' && setting.value === value) {
    await setLocalSetting(context, key, undefined);
  }
}
