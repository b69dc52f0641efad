import type { ReadRequest, Reading } from '../format.js';
import { planUnserved } from './call.js';
import { defaultOptions } from './flags.js';
import { nearestPackage, usesPlugAndPlay } from '../../runners/packages/manifest.js';
import { planTasks, policyOf, requireSome } from './plan.js';
import { searchConfigs } from './search.js';
import { idOf } from './steps.js';

/** Reads lint-staged's configs as a pre-commit hook that runs `lint-staged` in the root. */
export async function read(request: ReadRequest): Promise<Reading> {
  const { context, file, name, inputs, offline } = request;
  const { root } = context.repo;
  const options = { ...defaultOptions(root), config: request.chosen || offline ? file : undefined };
  const search = await searchConfigs(context, root, options.config);
  for (const path of search.inputs.paths) inputs.watch(path);

  const warned = new Set<string>(search.warnings);
  requireSome(search.configs, search.faults, (text) => warned.add(text));
  for (const text of warned) request.warn(text);
  const isData = search.configs.every(({ globs }) => globs);
  if (offline && !isData) request.warn(`${name} is a program, so only a run checks it.`);

  const tasks = search.configs.flatMap(({ globs = [] }) =>
    globs.flatMap(({ stages }) => stages.flat()),
  );
  return {
    events: ['pre-commit'],
    ids: isData ? ['lint-staged', ...tasks.map((task) => idOf(context, task))] : undefined,
    async plan(run, { event, codeLoading }) {
      if (event !== 'pre-commit' && event !== '*') return { steps: [], policy: policyOf(options) };
      const warn = (message: string): void =>
        void (warned.has(message) || run.notify({ level: 'warning', message }));
      if (needsYarn(root)) {
        const named = options.config ? ['--config', options.config] : [];
        return planUnserved(run, ['yarn', 'lint-staged', ...named]);
      }
      // An untracked config may have appeared in any folder since the reading.
      const current = await searchConfigs(run, root, options.config);
      return planTasks(run, current, options, codeLoading, warn);
    },
  };
}

/** Whether only the project's own lint-staged, started by Yarn, can find the tools. */
function needsYarn(root: string): boolean {
  if (!usesPlugAndPlay(root)) return false;
  const { dependencies, devDependencies } = nearestPackage(root)?.manifest ?? {};
  return 'lint-staged' in { ...(dependencies as object), ...(devDependencies as object) };
}
