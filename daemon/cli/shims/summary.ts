// What `hookd install` ends with: for each event what will now run, and what no longer will.

import { usesWorkspaces } from '../../config/find.js';
import type { CodeLoading, Config, Step } from '../../config/model.js';
import { PROJECT_FILES } from '../../config/pre-commit/names.js';
import { nestedConfigs } from '../../config/pre-commit/workspace.js';
import { NOT_FETCHED } from '../../config/skip.js';
import { chooseSteps } from '../../engine/plan/choose-steps.js';
import { GIT_EVENTS } from '../../git/events.js';
import type { RepoContext } from '../../git/repository.js';
import { trackedBelowRoot } from '../../git/tracked-names.js';
import { table } from '../../report/table.js';
import { someOf } from '../../report/units.js';
import { patchEnvironment } from '../../system/context.js';
import { isExpected } from '../../system/errors.js';
import { Inputs } from '../../system/inputs.js';
import type { HookFile } from './files.js';
import { foldersOf, shown } from './folder.js';
import type { Installed } from './install.js';
import { isDoubled, managersOf, runsIn, unusedManagedHooks, type EventRun } from './runs.js';

/** A config's steps, with nothing fetched for them. None if it takes a run to know them. */
export async function outlineOf(context: RepoContext, config: Config): Promise<readonly Step[]> {
  const cleanUps: (() => Promise<void>)[] = [];
  // Which shims these need is known only by evaluating them, as their own installers do.
  const isEvaluated =
    ['simple-git-hooks', 'husky-4'].includes(config.format) && /\.[cm]?[jt]s$/.test(config.path);
  const codeLoading: CodeLoading = {
    isAllowed: async () => isEvaluated,
    defer: (cleanUp) => void cleanUps.push(cleanUp),
    again: false,
  };
  const env = patchEnvironment(context.env, { SKIP: undefined, PREK_SKIP: undefined });
  try {
    const trigger = { event: '*', args: [], details: {}, wants: () => false, codeLoading };
    return (await config.plan({ ...context, env, notify() {} }, trigger)).steps;
  } catch (error) {
    if (isExpected(error) && !isEvaluated) return [];
    throw error;
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}

export async function summaryOf(
  context: RepoContext,
  config: Config | undefined,
  steps: readonly Step[],
  { folder, events, stopped }: Installed,
): Promise<string[]> {
  const runs = runsIn(context, folder);
  const rows = runs
    .map((run) => [run.event, describe(context, config, steps, run)])
    .filter(([, text]) => text);
  const isServed = (hook: HookFile): boolean =>
    hook.owner === 'manager' && managersOf(config).includes(hook.manager);
  const folders = await foldersOf(context);
  const dropped = [
    ...stopped.filter((hook) => !isServed(hook)).map((hook) => [hook.event, nameOf(context, hook)]),
    ...(folder === folders.own
      ? await unusedManagedHooks(context, config, folders.setting?.value)
      : []
    ).map((name) => [name, `hookd runs ${config?.path ?? 'no config'} instead`]),
  ];
  const replaced = new Set(
    stopped.flatMap((hook) =>
      hook.owner === 'manager' && isServed(hook) ? hook.manager.name : [],
    ),
  );
  return [
    events.length > 0
      ? `Installed ${events.join(', ')} in ${shown(context, folder)}.`
      : 'The config has no git hooks, so none runs yet.',
    ...[...replaced].map(
      (name) => `hookd takes the place of ${name}, and \`hookd uninstall\` gives it back.`,
    ),
    ...(await nestedNote(context, config)),
    ...uninstalledNotes(steps, runs),
    ...(rows.length > 0 ? ['\nWhat runs now:', ...table(rows, '  ')] : []),
    ...(dropped.length > 0
      ? ['What no longer runs:', ...table(dropped, '  ')]
      : ['Nothing that ran before is left out.']),
  ];
}

function describe(
  context: RepoContext,
  config: Config | undefined,
  steps: readonly Step[],
  run: EventRun,
): string {
  const { event, hook, other, runsConfig } = run;
  // husky 4 leaves a shim for every event, most of which do nothing.
  const isIdle = other?.owner === 'manager' && other.manager.name === 'husky' && !runsConfig;
  const first = other && !isIdle ? [nameOf(context, other)] : [];
  if (!runsConfig || hook.owner !== 'hookd') return first.join();

  const values = (name: string): string[] =>
    hook.shim.options.flatMap((option) =>
      option.startsWith(`${name}=`) ? option.slice(name.length + 1) : [],
    );
  const chosen = chooseSteps(steps, { hooks: values('hook'), skip: values('skip') }).filter(
    (step) => step.events.includes(event),
  );
  const [named] = values('config');
  const isKnown = steps.length > 0 && (named === undefined || named === config?.path);
  const own = isKnown
    ? [...new Set(chosen.map((step) => labelOf(step, event)))].join(', ')
    : (named ?? config?.path);
  const twice = isDoubled(context, config, run)
    ? ' (TWICE: the first starts the same checks, so take that call out)'
    : '';
  return [...first, own || 'no hooks yet'].join(', then ') + twice;
}

function labelOf(step: Step, event: string): string {
  // Until its repository is fetched, a hook that names no stages may turn out to be for others.
  const isGuess = step.skip === NOT_FETCHED && event !== 'pre-commit' && !step.settings?.stages;
  const name = step.id === event || step.skip === 'only a run evaluates it' ? step.name : step.id;
  return `${step.project && `${step.project}:`}${name}${isGuess ? ' (if it is for this event)' : ''}`;
}

function nameOf(context: RepoContext, hook: HookFile): string {
  return `${hook.owner === 'manager' ? `${hook.manager.name}'s` : 'your'} ${shown(context, hook.file)}`;
}

async function nestedNote(context: RepoContext, config: Config | undefined): Promise<string[]> {
  if (!managersOf(config).some(({ name }) => name === 'prek')) return [];
  const nested = await trackedBelowRoot(context, PROJECT_FILES);
  const found = nestedConfigs({ context, nested, inputs: new Inputs() });
  if (found.length === 0) return [];
  return [
    (await usesWorkspaces(context))
      ? `Configs in subfolders run too: ${someOf(found)}. To turn them off: git config hookd.workspace false`
      : `Configs in subfolders do not run, as under pre-commit: ${someOf(found)}. To turn them on: git config hookd.workspace true`,
  ];
}

/** Hooks that only belong to events with no shim. */
function uninstalledNotes(steps: readonly Step[], runs: readonly EventRun[]): string[] {
  const isRun = (event: string): boolean =>
    runs.some((run) => run.event === event && run.runsConfig);
  const idle = steps.filter((step) => !step.events.some(isRun));
  return GIT_EVENTS.flatMap((event) => {
    const ids = idle.filter((step) => step.events[0] === event).map(({ id }) => id);
    return ids.length > 0 ? `To run ${someOf(ids)} as well: hookd install -t ${event}` : [];
  });
}
