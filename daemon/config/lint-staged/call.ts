import fs from 'node:fs';
import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { statOrNothing } from '../../system/inputs.js';
import { isAtOrBelow, isBelow, upwardsFrom } from '../../system/paths.js';
import { makeStep, type CodeLoading, type Plan, type Step } from '../model.js';
import type { Options } from './flags.js';
import { recogniseCall } from './invocation.js';
import { usesPlugAndPlay } from '../../runners/packages/manifest.js';
import { installedMajor } from './manifest.js';
import { searchConfigs, type Search } from './search.js';

/** Before this version, configs were found and applied by other rules. */
const OLDEST_MAJOR = 13;

/** The real lint-staged goes on without a config that it cannot evaluate, and so checks too little. */
export const UNREAD_CONFIG: Step['failsOnOutput'] = {
  pattern: /Failed to read config from file/,
  message: 'The tasks of that config did not run. Correct it, or install what it imports.',
};

/** The plan for a command run in `context.cwd`, unless only lint-staged itself can do it justice. */
export async function planCall(
  context: RepoContext,
  argv: readonly string[],
  codeLoading: CodeLoading | undefined,
): Promise<Plan | undefined> {
  const call = await resolveCall(context, argv);
  if (!call) return undefined;
  const isThroughYarn = call.options.launches.some(({ manager }) => manager === 'yarn');
  if (isThroughYarn && usesPlugAndPlay(context.cwd)) return undefined;
  const warn = (message: string): void => context.notify({ level: 'warning', message });
  call.search.warnings.forEach(warn);
  const { planTasks } = await import('./plan.js');
  return planTasks(context, call.search, call.options, codeLoading, warn);
}

/** The plan for a command that a running script asks hookd to run: lint-staged's steps, or else the command itself. */
export async function planNestedRun(
  context: RepoContext,
  argv: readonly string[],
  codeLoading: CodeLoading | undefined,
): Promise<Plan> {
  return (await planCall(context, argv, codeLoading)) ?? planUnserved(context, argv);
}

/** The plan that leaves a call to lint-staged itself. */
export function planUnserved(context: RepoContext, argv: readonly string[]): Plan {
  const step = makeStep({
    key: 'lint-staged',
    id: 'lint-staged',
    name: argv.join(' '),
    events: ['pre-commit'],
    dir: path.relative(context.repo.root, context.cwd),
    alwaysRun: true,
    action: { kind: 'program', entry: argv, args: [], passFiles: false, serial: true },
    onChange: 'allow',
    showOutput: true,
    failsOnOutput: UNREAD_CONFIG,
  });
  return {
    steps: [step],
    policy: { hideUnstaged: false, mustBeStaged: [], plainMerges: true, quiet: false },
  };
}

export async function resolveCall(
  context: RepoContext,
  argv: readonly string[],
): Promise<{ options: Options; search: Search } | undefined> {
  const { root, bare } = context.repo;
  const given = bare ? undefined : recogniseCall(argv, context.cwd);
  if (!given || !statOrNothing(given.cwd)?.isDirectory()) return undefined;
  const options = { ...given, cwd: fs.realpathSync(given.cwd) };
  if (
    !isAtOrBelow(root, options.cwd) ||
    (installedMajor(context.cwd, 'lint-staged') ?? Infinity) < OLDEST_MAJOR
  ) {
    return undefined;
  }
  const below = upwardsFrom(options.cwd).filter((folder) => isBelow(root, folder));
  if (below.some((folder) => statOrNothing(path.join(folder, '.git')))) return undefined;
  // A config may also be named as a package is.
  if (options.config && !statOrNothing(options.config)?.isFile()) return undefined;

  const search = await searchConfigs(context, options.cwd, options.config);
  const runsOutside =
    search.configs.length > 1 && !search.configs.every(({ file }) => isAtOrBelow(root, file));
  return runsOutside || search.configs.length + search.faults.length === 0
    ? undefined
    : { options, search };
}
