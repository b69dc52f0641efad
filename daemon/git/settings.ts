import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { Inputs } from '../system/inputs.js';
import type { RepoContext } from './repository.js';
import { git, splitNul } from './run.js';

export interface Setting {
  value: string;
  /** `system`, `global`, `local`, `worktree` or `command`. */
  scope: string;
}

/** Every value of every git setting, weakest first, by the key as `git config --list` spells it. */
export type Settings = ReadonlyMap<string, readonly Setting[]>;

const known = new LRUCache<string, { settings: Settings; inputs: Inputs }>({ max: 256 });

/** The value in force. Section and name are lower case in `key`, as in `core.hookspath`. */
export async function gitSetting(context: RepoContext, key: string): Promise<Setting | undefined> {
  return (await gitSettings(context)).get(key)?.at(-1);
}

/** Costs no git process while the files that the settings came from are unchanged. */
export async function gitSettings(context: RepoContext): Promise<Settings> {
  const variables = Object.entries(context.env).filter(([name]) =>
    /^(GIT_CONFIG|HOME$|XDG_CONFIG_HOME$)/.test(name),
  );
  const key = JSON.stringify([context.repo.gitDir, variables.sort()]);
  const cached = known.get(key);
  if (cached?.inputs.unchanged()) return cached.settings;

  const inputs = new Inputs();
  for (const file of usualFiles(context)) inputs.watch(file);
  const args = ['config', '--list', '-z', '--show-scope', '--show-origin'];
  const fields = splitNul(await git({ ...context, cwd: context.repo.root }, args));
  const settings = new Map<string, Setting[]>();
  for (let at = 0; at + 2 < fields.length; at += 3) {
    const [scope, origin, entry] = fields.slice(at, at + 3) as [string, string, string];
    const [name = '', ...lines] = entry.split('\n');
    const value = lines.length > 0 ? lines.join('\n') : 'true';
    settings.set(name, [...(settings.get(name) ?? []), { value, scope }]);
    if (!origin.startsWith('file:')) continue;
    const file = path.resolve(context.repo.root, origin.slice('file:'.length));
    inputs.watch(file);
    if (/^include(if\..*)?\.path$/.test(name)) {
      inputs.watch(
        path.resolve(path.dirname(file), value.replace(/^~(?=\/)/, context.env.HOME ?? '~')),
      );
    }
    if (name.startsWith('includeif.onbranch:')) {
      inputs.watch(path.join(context.repo.gitDir, 'HEAD'));
    }
  }
  known.set(key, { settings, inputs });
  return settings;
}

function usualFiles({ repo, env }: RepoContext): string[] {
  const home = env.HOME ?? '/';
  return [
    env.GIT_CONFIG_SYSTEM ?? '/etc/gitconfig',
    env.GIT_CONFIG_GLOBAL ?? path.join(home, '.gitconfig'),
    path.join(env.XDG_CONFIG_HOME ?? path.join(home, '.config'), 'git', 'config'),
    path.join(repo.commonDir, 'config'),
    path.join(repo.gitDir, 'config.worktree'),
  ];
}
