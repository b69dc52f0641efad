import { GIT_EVENTS } from '../../git/events.js';
import type { RepoContext } from '../../git/repository.js';
import { HookdError } from '../../system/errors.js';
import type { ReadRequest, Reading } from '../format.js';
import { noteLintStaged, serveLintStaged } from '../lint-staged/serve.js';
import type { Plan, Trigger } from '../model.js';
import { conditionOf } from './conditions.js';
import { hooksOf, isOn, isSetting } from './document.js';
import { isDisabled } from './environment.js';
import type { ReadHook } from './hook-run.js';
import { readMerged, type Merged } from './layers.js';
import { noteLimits, noteMissingShims } from './notes.js';
import { placeOf, settingsOf } from './places.js';
import { BOTH_ORDERS, listSteps, PLAIN_POLICY, planHook } from './plan.js';
import { PREAMBLE_IDS } from './preamble.js';
import { refetch } from './remotes.js';
import { scriptFolders } from './scripts.js';
import { tasksOf } from './tasks.js';

const LISTS = ['setup', 'jobs', 'commands', 'scripts'];
const NOTHING: Plan = { steps: [], policy: PLAIN_POLICY };

/** Reads lefthook.yml in any of its syntaxes, with its local file, `extends` and `remotes`. */
export async function read(request: ReadRequest): Promise<Reading> {
  try {
    return await readingOf(await readMerged(request), request);
  } catch (error) {
    // The switch that turns the hooks off must also get the user past a broken config.
    if (!(error instanceof HookdError) || request.offline || !isDisabled(request.context.env)) {
      throw error;
    }
    request.warn(error.message);
    return { events: [], plan: () => Promise.resolve(NOTHING) };
  }
}

async function readingOf(merged: Merged, request: ReadRequest): Promise<Reading> {
  const { config, clones } = merged;
  noteLimits(config, request);
  const hooks = hooksIn(merged, request);
  const tasks = hooks.flatMap((hook) => hook.tasks);
  const events = hooks.map(({ event }) => event).filter((event) => GIT_EVENTS.includes(event));
  await noteLintStaged(
    request,
    tasks.flatMap(({ job }) => job.run ?? []),
  );
  return {
    events,
    ids: [...new Set([...tasks.flatMap(({ id, groups }) => [id, ...groups]), ...PREAMBLE_IDS])],
    settings: settingsOf(config, isSetting),
    async plan(context: RepoContext, trigger: Trigger): Promise<Plan> {
      if (trigger.event === '*') {
        const steps = hooks.flatMap((hook) => listSteps(context, hook, trigger));
        return serveLintStaged({ steps, policy: PLAIN_POLICY }, context, trigger);
      }
      const isLive = !isDisabled(context.env);
      const moved = isLive && (await refetch(context, clones.keys()));
      const again = { ...request, context };
      const current = moved ? hooksIn(await readMerged(again), again) : hooks;
      const hook = current.find(({ event }) => event === trigger.event);
      if (!hook) return NOTHING;
      if (isLive && !isOn(config.no_auto_install)) noteMissingShims(context, hook.event, events);
      return serveLintStaged(await planHook(context, hook, trigger), context, trigger);
    },
  };
}

function hooksIn(merged: Merged, { context, warn }: ReadRequest): ReadHook[] {
  const { config } = merged;
  const folders = scriptFolders(context.repo.root, merged);
  return hooksOf(config).map(([event, hook]) => {
    if (isOn(hook.parallel) && isOn(hook.piped)) warn(placeOf(hook, 'piped').say(BOTH_ORDERS));
    return {
      event,
      hook,
      config,
      condition: conditionOf(hook, warn),
      tasks: tasksOf(event, hook, config, warn),
      scriptFolders: folders,
      settings: settingsOf(hook, (key) => !LISTS.includes(key)),
    };
  });
}
