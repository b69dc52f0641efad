import path from 'node:path';
import { HkUserConfig } from '../../../api-schema/config/hk.js';
import { homeFolder } from '../../store/folders.js';
import { check } from '../document/check.js';
import type { ReadRequest } from '../format.js';
import { projectAt, readSource, type Entry, type Project } from './project.js';

/** Add the user's own rc file to `main`. Returns its settings, which yield to the project's. */
export async function addUserRc(main: Project, request: ReadRequest): Promise<Project[]> {
  const { env, repo } = request.context;
  const configHome = env.XDG_CONFIG_HOME || path.join(homeFolder(env), '.config');
  const file = [
    path.join(repo.root, '.hkrc.pkl'),
    path.join(homeFolder(env), '.hkrc.pkl'),
    path.join(env.HK_CONFIG_DIR || path.join(configHome, 'hk'), 'config.pkl'),
  ].find((candidate) => request.inputs.watch(candidate));
  if (!file) return [];

  const place = await readSource(file, request);
  if (place.at('environment').node) {
    const { defaults = {}, ...overrides } = check(place, HkUserConfig, request.warn);
    override(main, overrides);
    return [{ place: place.at('defaults'), settings: defaults, hooks: new Map() }];
  }
  const user = projectAt(place, request);
  const topName = ({ group, name }: Entry): string => group ?? name;
  for (const [name, hook] of user.hooks) {
    const own = main.hooks.get(name) ?? { ...hook, entries: [] };
    const taken = own.entries.filter((entry) => entry.project === '').map(topName);
    const added = hook.entries.filter((entry) => !taken.includes(topName(entry)));
    main.hooks.set(name, { ...own, entries: [...own.entries, ...added] });
  }
  return [user];
}

/** The older kind of rc file changes the project's steps, and adds none. */
function override(main: Project, { environment, hooks = {}, ...settings }: HkUserConfig): void {
  Object.assign(main.settings, settings, { env: { ...main.settings.env, ...environment } });
  for (const [name, hook] of Object.entries(hooks)) {
    for (const entry of main.hooks.get(name)?.entries ?? []) {
      const { environment: variables, ...keys } = hook.steps?.[entry.name] ?? {};
      const env = { ...variables, ...hook.environment, ...entry.keys.env };
      entry.keys = { ...entry.keys, ...keys, env, ...(keys.glob && { match_any: undefined }) };
    }
  }
}
