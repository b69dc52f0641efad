import path from 'node:path';
import { findConfig } from '../../config/find.js';
import { nearestPackage } from '../../config/lint-staged/manifest.js';
import type { Config } from '../../config/model.js';
import { hooksFolder, setLocalSetting } from '../../git/hooks-path.js';
import type { RepoContext } from '../../git/repository.js';
import { statOrNothing } from '../../system/inputs.js';
import { isAtOrBelow } from '../../system/paths.js';
import { managerOf } from './folder.js';

const INSTALL_SCRIPTS = ['prepare', 'postinstall', 'install'];

/** Scripts outside `.husky` are known only through `core.hooksPath`, which is about to be unset. */
export async function adoptHuskyFolder(
  context: RepoContext,
  say: (line: string) => void,
): Promise<void> {
  const { setting } = await hooksFolder(context);
  if (setting?.scope !== 'local' || managerOf(setting.value) !== 'husky') return;
  const folder = path.posix.normalize(setting.value).replace(/(\/_)?\/?$/, '');
  if (folder === '.husky' || !statOrNothing(path.resolve(context.repo.root, folder))) return;
  if ((await findConfig(context)).chosen) return;
  await setLocalSetting(context, 'hookd.config', folder);
  say(
    `Set hookd.config to ${folder}, where husky's scripts are. Other clones need: git config hookd.config ${folder}`,
  );
}

/** What to change, if installing the package would hand the hooks back to husky. */
export function takeoverAdvice(
  { repo }: RepoContext,
  config: Config | undefined,
): string | undefined {
  const found = nearestPackage(path.resolve(repo.root, path.dirname(config?.path ?? '.')));
  const name = INSTALL_SCRIPTS.find((each) => /\bhusky\b/.test(String(found?.scripts[each])));
  if (!found || !name || !isAtOrBelow(repo.root, found.folder)) return undefined;
  const file = path.relative(repo.root, path.join(found.folder, 'package.json'));
  return `The \`${name}\` script in ${file} hands the hooks back to husky on every install: replace its husky command with \`hookd install\`.`;
}
