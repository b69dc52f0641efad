import type { Pattern } from '../../files/filter.js';
import type { RepoContext } from '../../git/repository.js';
import { gitSettings } from '../../git/settings.js';
import { isEnabled, type Environment } from '../../system/context.js';
import type { Project } from './project.js';
import { compileExclusion } from './selection.js';

/** What the config files set, for every hook. */
export interface Configured {
  /** Strongest first. */
  layers: readonly Project['settings'][];
  exclude: readonly Pattern[];
}

/** hk's settings for one run: variables win over git's config, and that over the files. */
export interface Settings {
  /** The variables that the config files set. */
  exported: Environment;
  /** The same on top of the caller's. */
  env: Environment;
  failFast: boolean;
  mayFix: boolean;
  checkFirst: boolean;
  /** These two are undefined when each hook decides. */
  stage?: boolean;
  stash?: boolean;
  oneAtATime: boolean;
  profiles: readonly string[];
  exclude: readonly Pattern[];
  skipSteps: readonly string[];
  skipHooks: readonly string[];
  shownSkips: readonly string[];
  warnings: readonly string[];
}

type ListKey =
  'profiles' | 'skip_steps' | 'skip_hooks' | 'display_skip_reasons' | 'warnings' | 'hide_warnings';

export async function settingsOf(
  context: RepoContext,
  { layers, exclude }: Configured,
): Promise<Settings> {
  const exported: Environment = Object.assign({}, ...layers.map((layer) => layer.env).reverse());
  const env = { ...context.env, ...exported };
  const git = await gitSettings(context);
  /** For HK_SKIP_STEPS, git's key is hk.skipSteps. */
  const inGit = (name: string): string[] =>
    git.get(`hk.${name.replaceAll('_', '').toLowerCase()}`)?.map(({ value }) => value) ?? [];
  const value = (name: string): string | undefined => env[`HK_${name}`] || inGit(name).at(-1);
  const flag = (name: string): boolean | undefined => {
    const text = value(name);
    return text === undefined ? undefined : text !== 'none' && isEnabled(text);
  };
  const inFiles = <Key extends keyof Project['settings']>(key: Key): Project['settings'][Key] =>
    layers.find((layer) => layer[key] !== undefined)?.[key];
  /** What each source that has any gives, strongest first. */
  const lists = (key: ListKey | undefined, ...names: string[]): string[][] =>
    [
      splitLists(names.map((name) => env[`HK_${name}`] ?? '')),
      splitLists(names.flatMap(inGit)),
      ...layers.map((layer) => [(key && layer[key]) ?? []].flat()),
    ].filter((list) => list.length > 0);

  const hidden = lists('hide_warnings', 'HIDE_WARNINGS').flat();
  const [warnings = []] = lists('warnings', 'WARNINGS');
  const [shownSkips = inFiles('display_skip_reasons') ?? ['profile-not-enabled']] = lists(
    undefined,
    'DISPLAY_SKIP_REASONS',
  );
  return {
    exported,
    env,
    failFast: flag('FAIL_FAST') ?? inFiles('fail_fast') ?? true,
    mayFix: (flag('FIX') ?? true) && !flag('CHECK'),
    checkFirst: flag('CHECK_FIRST') ?? true,
    stage: flag('STAGE') ?? inFiles('stage'),
    stash: flag('STASH'),
    oneAtATime: Number(env.HK_JOB ?? value('JOBS') ?? inFiles('jobs')) === 1,
    profiles: lists('profiles', 'PROFILE', 'PROFILES')[0] ?? [],
    exclude: [...exclude, ...compileExclusion(lists(undefined, 'EXCLUDE').flat())],
    skipSteps: lists('skip_steps', 'SKIP_STEPS', 'SKIP_STEP').flat(),
    skipHooks: lists('skip_hooks', 'SKIP_HOOKS', 'SKIP_HOOK').flat(),
    shownSkips,
    warnings: warnings.filter((tag) => !hidden.includes(tag)),
  };
}

function splitLists(values: readonly string[]): string[] {
  return values.flatMap((text) => text.split(',')).flatMap((word) => word.trim() || []);
}
