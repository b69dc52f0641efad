import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { HOOK_TYPES } from '../../../api-schema/config/pre-commit.js';
import type { RepoContext } from '../../git/repository.js';
import { didYouMean } from '../../system/suggest.js';
import { notOneOf, type Warn } from '../document/check.js';
import type { Found } from '../find.js';
import type { Reading } from '../format.js';
import type { Plan, Policy, Settings, Step, Trigger } from '../model.js';
import { stageNamed } from '../pre-commit/hook.js';
import { idsOf } from '../pre-commit/project.js';
import { Schedule } from '../pre-commit/schedule.js';
import { withDependencies } from './depends.js';
import { overridesFor, withOverrides, type Overrides } from './override.js';
import { readOverlays, type Layer, type OverlayRequest } from './read.js';

/** A config of any format, or none, with the overlays on top. */
export async function withOverlays(
  base: Reading | undefined,
  found: Found,
  request: OverlayRequest,
): Promise<Reading | undefined> {
  const layers = await readOverlays(found.overlays, request);
  const adding = layers.filter(({ overlay }) => overlay.repos?.length);
  if (!base && adding.length === 0 && !layers.some((layer) => layer.specific)) return undefined;

  const known = base ? base.ids : [];
  const ids = known && [...known, ...adding.flatMap(({ project }) => idsOf(project))];
  for (const layer of layers) {
    if (ids && layer.specific && !found.chosen) checkIds(layer, ids, request.warn);
  }
  const schedules = adding.map(({ project }) => new Schedule([project], request.inputs));
  const remembered = new LRUCache<string, Overrides>({ max: 1024 });
  const overridesOf = (step: Step): Overrides => {
    const key = [step.project, step.id, ...step.aliases].join('\0');
    const overrides = remembered.get(key) ?? overridesFor(step, layers);
    remembered.set(key, overrides);
    return overrides;
  };
  const events = [...(base?.events ?? ['pre-commit']), ...layers.flatMap(eventsOf)];
  return {
    events: [...new Set(events)],
    dormant: base?.dormant,
    tests: base?.tests,
    ids,
    settings: layers.reduce<Settings>(
      (settings, layer) => ({ ...settings, ...topSettings(layer) }),
      base?.settings ?? {},
    ),
    async plan(context: RepoContext, trigger: Trigger): Promise<Plan> {
      const plan = await base?.plan(context, trigger);
      let steps = plan?.steps ?? [];
      for (const schedule of schedules) {
        steps = append(steps, await schedule.stepsFor(context, trigger));
      }
      const addsToCommit =
        trigger.event === 'pre-commit' && steps.length > (plan?.steps.length ?? 0);
      const changed = steps.map((step) => withOverrides(step, overridesOf(step)));
      return {
        steps: withDependencies(changed, overridesOf),
        policy: policyOf(plan?.policy, layers, addsToCommit),
      };
    },
  };
}

function checkIds({ overlay, place }: Layer, ids: readonly string[], warn: Warn): void {
  const exists = (selector: string): boolean =>
    /\/$|^\.$/.test(selector) || ids.some((id) => selector === id || selector.endsWith(`:${id}`));
  for (const [id, { depends = [] }] of Object.entries(overlay.overrides ?? {})) {
    const at = place.at('overrides', id);
    // Only a warning: an uncommitted overlay also meets branches that lack the hook.
    if (!exists(id)) {
      warn(at.say(`no hook has this id.${didYouMean(id, ids)}`));
      continue;
    }
    const unknown = [depends].flat().find((other) => !exists(other));
    if (unknown !== undefined) throw notOneOf(at.at('depends'), unknown, 'hook', new Set(ids));
  }
}

function eventsOf({ project: { config } }: Layer): readonly string[] {
  if (config.default_install_hook_types) return config.default_install_hook_types;
  const stages = config.repos.flatMap(({ hooks }) =>
    hooks.flatMap((hook) => (hook.stages?.length ? hook.stages : (config.default_stages ?? []))),
  );
  return HOOK_TYPES.filter((event) => stages.map(stageNamed).includes(event));
}

function topSettings({ overlay, place }: Layer): Settings {
  const { stage_fixes, warn_only, timeout, resident, stash, quiet } = overlay;
  return place.settings({ stage_fixes, warn_only, timeout, resident, stash, quiet });
}

function append(earlier: readonly Step[], added: readonly Step[]): Step[] {
  const after = earlier.map(({ key }) => key);
  return [...earlier, ...added.map((step) => (step.after.length > 0 ? step : { ...step, after }))];
}

function policyOf(
  base: Policy | undefined,
  layers: readonly Layer[],
  addsToCommit: boolean,
): Policy {
  const last = (key: 'stash' | 'quiet'): boolean | undefined =>
    layers.findLast(({ overlay }) => overlay[key] !== undefined)?.overlay[key];
  // Added hooks must judge what is committed, even beside a config that hides nothing.
  const hidesForAdded = addsToCommit && base?.hideUnstaged === false;
  const hideUnstaged = last('stash') ?? (hidesForAdded || (base?.hideUnstaged ?? true));
  // Where the config must be staged, so must the overlay that is committed beside it.
  const guarded = hideUnstaged && (!base || base.mustBeStaged.length > 0);
  const committed = layers
    .map(({ place }) => place.file.name)
    .filter((name) => path.parse(name).name === 'hookd' && path.dirname(name) === '.');
  return {
    ...base,
    hideUnstaged,
    hideOnlyPartial: !last('stash') && (hidesForAdded || base?.hideOnlyPartial),
    hide: last('quiet') ? undefined : base?.hide,
    mustBeStaged: guarded ? [...(base?.mustBeStaged ?? []), ...committed] : [],
    quiet: last('quiet') ?? base?.quiet ?? false,
  };
}
