import type { RepoContext } from '../../git/repository.js';
import { patchEnvironment } from '../../system/context.js';
import { HookdError } from '../../system/errors.js';
import type { Warn } from '../document/check.js';
import { documentOf } from '../document/read.js';
import { makeStep, type CodeLoading, type Plan, type Policy, type Step } from '../model.js';
import { viewOfDiff } from '../tree-views.js';
import type { Options } from './flags.js';
import { readGlobs } from './globs.js';
import type { ConfigFile, Search } from './search.js';
import { stepsOf, type Loaded } from './steps.js';
import { pathIn, variablesOfCall } from './variables.js';

/** What lint-staged would do with these configs. JavaScript is evaluated only with a `codeLoading`. */
export async function planTasks(
  context: RepoContext,
  search: Search,
  options: Options,
  codeLoading: CodeLoading | undefined,
  warn: Warn,
): Promise<Plan> {
  const policy = policyOf(options);
  const programs = search.configs.filter(({ globs }) => !globs);
  if (programs.length > 0 && !(await codeLoading?.isAllowed())) {
    return { steps: programs.map(unevaluated), policy };
  }

  const faults = [...search.faults];
  const variables = variablesOfCall(context, options.launches);
  const PATH = pathIn(options.cwd, context.env);
  const asCalled = { ...context, env: patchEnvironment(context.env, { ...variables, PATH }) };
  const evaluated =
    codeLoading && programs.length > 0
      ? await evaluate(asCalled, programs, codeLoading, faults, warn)
      : [];
  const configs = search.configs.flatMap(({ globs, ...config }) =>
    globs ? { ...config, globs } : evaluated.filter(({ file }) => file === config.file),
  );
  requireSome(configs, faults, warn);
  return { steps: stepsOf(context, configs, options, variables), policy };
}

export function policyOf(options: Options): Policy {
  return {
    hideUnstaged: true,
    hideOnlyPartial: !options.hideUnstaged,
    mustBeStaged: [],
    plainMerges: true,
    mustNotChange: options.failOnChanges ? viewOfDiff : undefined,
    refuseEmpty: !options.allowEmpty,
    quiet: options.quiet,
  };
}

/** As in lint-staged, a file that cannot be parsed is passed over as long as another can. */
export function requireSome(
  configs: readonly ConfigFile[],
  faults: readonly HookdError[],
  warn: Warn,
): void {
  if (configs.length === 0) {
    throw (
      faults.at(-1) ??
      new HookdError('No lint-staged config was found, or it is empty.', {
        remedy: 'Write one in .lintstagedrc.json, such as {"*.js": "eslint"}.',
      })
    );
  }
  for (const { message } of faults) warn(`Passing over a lint-staged config. ${message}`);
}

function unevaluated({ name }: ConfigFile): Step {
  return makeStep({
    key: name,
    id: 'lint-staged',
    name,
    events: ['pre-commit'],
    skip: 'only a run evaluates it',
    action: { kind: 'program', entry: ['lint-staged'], args: [], passFiles: false, serial: true },
  });
}

async function evaluate(
  context: RepoContext,
  programs: readonly ConfigFile[],
  codeLoading: CodeLoading,
  faults: HookdError[],
  warn: Warn,
): Promise<Loaded[]> {
  const { Evaluator } = await import('./evaluator.js');
  const evaluator = new Evaluator(context, codeLoading);
  const loaded: Loaded[] = [];
  for (const config of programs) {
    const value = await evaluator.load(config, 'tasks');
    if (!value) {
      faults.push(
        new HookdError(`${config.name} exports no config.`, {
          remedy: 'Give it a default export.',
        }),
      );
    } else {
      loaded.push({
        ...config,
        evaluator,
        globs: readGlobs(await documentOf(value, config.name), 'evaluated', warn),
      });
    }
  }
  return loaded;
}
