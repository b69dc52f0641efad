import path from 'node:path';
import type { Task } from '../../../api-schema/config/lint-staged.js';
import { ANY_FILE } from '../../files/filter.js';
import type { RepoContext } from '../../git/repository.js';
import { effectOf } from '../../runners/tools/index.js';
import { unwrap } from '../../runners/tools/wrappers.js';
import { patchEnvironment, type EnvironmentPatch } from '../../system/context.js';
import { nameFrom } from '../file-name.js';
import { makeStep, type Step } from '../model.js';
import { commandAction, functionAction } from './actions.js';
import type { Evaluator } from './evaluator.js';
import type { Options } from './flags.js';
import type { Glob } from './globs.js';
import { installedMajor } from './manifest.js';
import { contains, reachOf, type Placed } from './reach.js';
import type { ConfigFile } from './search.js';
import { pathIn } from './variables.js';
import { splitCommand } from './words.js';

export interface Loaded extends ConfigFile {
  globs: Glob[];
  evaluator?: Evaluator;
}

/** The steps of each glob, as stages that run in order. */
type Chain = Step[][];

export function stepsOf(
  context: RepoContext,
  configs: readonly Loaded[],
  options: Options,
  variables: EnvironmentPatch,
): Step[] {
  const evaluator = configs.find((config) => config.evaluator)?.evaluator;
  const placed = configs
    .map((config) => place(context, config, configs.length, options))
    .map((config) => ({ ...config, env: environmentOf(context, config, variables, evaluator) }));
  const chains = placed.flatMap((config, index) => {
    const earlier = placed.slice(0, index);
    if (earlier.some(({ owns }) => contains(owns, config.owns))) return [];
    return config.globs.map((glob) => ({
      config,
      chain: chainOf(context, config, glob, earlier, options),
    }));
  });
  for (const [index, { config, chain }] of chains.entries()) {
    const waited = chains
      .slice(0, index)
      .filter((_, other) => (index - other) % options.concurrent === 0);
    const stepsIn = (some: typeof chains): Step[] => some.flatMap((each) => each.chain.flat());
    link(context, chain, stepsIn(waited.filter((other) => other.config === config)), options);
    // A failure under one config does not stop the commands of another.
    const others = stepsIn(waited.filter((other) => other.config !== config)).map(({ key }) => key);
    for (const step of chain.flat()) step.after = [...step.after, ...others];
  }
  return chains.flatMap(({ chain }) => chain.flat());
}

/** The tool that a command runs, so that `SKIP=eslint` and overlays can name it. */
export function idOf(context: RepoContext, task: Task): string {
  if (typeof task !== 'string') {
    return task.title ?? (/^(?!default$)\w+$/.test(task.name) ? task.name : 'function');
  }
  const words = splitCommand(task);
  const script =
    /^(npm|pnpm|bun)$/.test(words[0] ?? '') && words[1] === 'run' ? words[2] : undefined;
  const { program } = unwrap(context, words);
  return (
    [script, program, words[0]].flatMap((name) =>
      name && !name.startsWith('-') ? path.basename(name) : [],
    )[0] ?? task
  );
}

function place(
  context: RepoContext,
  config: Loaded,
  count: number,
  options: Options,
): Loaded & Placed {
  const inside = (folder: string): string => {
    const name = nameFrom(context.repo.root, folder);
    return name === '..' || path.isAbsolute(name) ? '' : name;
  };
  const folder = path.dirname(config.file);
  const claimsAll =
    options.config || config.globs.some(({ pattern }) => pattern.text.startsWith('..'));
  return {
    ...config,
    owns: claimsAll ? '' : inside(folder),
    cwd: inside(count > 1 && !options.fixedCwd ? folder : options.cwd),
  };
}

/** Commands inherit what a config sets, so this object is kept up to date as its functions run. */
function environmentOf(
  context: RepoContext,
  { cwd }: Placed,
  variables: EnvironmentPatch,
  evaluator: Evaluator | undefined,
): EnvironmentPatch {
  const env = {};
  const update = (): void => {
    const patch = { ...variables, ...evaluator?.variables };
    const PATH = pathIn(path.join(context.repo.root, cwd), { ...context.env, ...patch });
    Object.assign(env, patch, { PATH });
  };
  update();
  evaluator?.onVariablesChanged(update);
  return env;
}

function chainOf(
  context: RepoContext,
  config: Loaded & Placed & { env: EnvironmentPatch },
  glob: Glob,
  earlier: readonly Placed[],
  options: Options,
): Chain {
  const { dir, rules } = reachOf(glob, config, earlier);
  const site = { ...options, cwd: config.cwd, dir };
  const { text } = glob.pattern;
  // From version 17 on, except in `git commit PATH`, for which git makes an index of this name.
  const stagesOthers =
    (installedMajor(options.cwd, 'lint-staged') ?? 0) >= 17 &&
    !path.basename(context.indexFile).startsWith('next-index-');

  const stepOf = (task: Task, position: string): Step => {
    const id = idOf(context, task);
    const action =
      typeof task === 'string'
        ? commandAction(task, site)
        : functionAction(task, site, config.evaluator as Evaluator);
    const name = typeof task === 'string' ? task : id;
    return makeStep({
      key: `${config.name}#${text}#${position}`,
      id,
      name: `${text}: ${name}`,
      aliases: ['lint-staged'],
      events: ['pre-commit'],
      project: config.cwd === nameFrom(context.repo.root, options.cwd) ? '' : config.cwd,
      dir,
      filter: { ...ANY_FILE, rules, types: ['file'] },
      action,
      env: config.env,
      effect: action.kind === 'function' ? 'unknown' : undefined,
      onChange: options.failOnChanges ? 'allow' : 'stage-given',
      stagesOthers,
      stagingUnit: options.keepFixes ? undefined : 'lint-staged',
      showOutput: options.verbose,
      settings: { [text]: { value: name, from: glob.place.where } },
    });
  };
  return glob.stages.map((stage, first) =>
    stage.map((task, second) => stepOf(task, `${first}.${second}`)),
  );
}

/** A failure stops the commands after it, except those known only to read: they need not wait. */
function link(context: RepoContext, chain: Chain, waited: readonly Step[], options: Options): void {
  const before = [...waited];
  for (const stage of chain) {
    for (const step of stage) {
      const { action } = step;
      const cwd = path.join(context.repo.root, step.dir);
      const env = patchEnvironment(context.env, step.env);
      const reads = action.kind === 'program' && effectOf({ cwd, env }, action.entry) === 'reads';
      step[reads || options.continueOnError ? 'after' : 'needs'] = before.map(({ key }) => key);
    }
    before.push(...stage);
  }
}
