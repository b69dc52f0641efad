import path from 'node:path';
import type { Override } from '../../../api-schema/config/overlay.js';
import { parseDuration } from '../../system/duration.js';
import type { Place } from '../document/place.js';
import type { Settings, Step } from '../model.js';
import { selects } from '../selector.js';
import type { Layer } from './read.js';

/** All that the overlays say about one step. */
export interface Overrides {
  chosen: Override;
  places: ReadonlyMap<string, Place>;
  settings: Settings;
}

/** Beyond this, a timer would fire at once. */
const LONGEST_MS = 2 ** 31 - 1;

/** A later layer beats an earlier one, and what is said of the step beats what is said of all. */
export function overridesFor(step: Step, layers: readonly Layer[]): Overrides {
  const general = layers.map(({ overlay, place }) => {
    const { stage_fixes, warn_only, timeout, resident } = overlay;
    return { override: { stage_fixes, warn_only, timeout, resident }, place };
  });
  const particular = layers.flatMap(({ overlay, place }) =>
    Object.entries(overlay.overrides ?? {})
      .filter(([selector]) => selects(selector, step))
      .map(([selector, override]) => ({ override, place: place.at('overrides', selector) })),
  );
  const said = [...general, ...particular].flatMap(({ override, place }) =>
    Object.entries(override)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => ({ key, value, place: place.at(key) })),
  );
  return {
    chosen: Object.fromEntries(said.map(({ key, value }) => [key, value])),
    places: new Map(said.map(({ key, place }) => [key, place])),
    settings: Object.fromEntries(
      said.map(({ key, value, place }) => [key, { value, from: place.where }]),
    ),
  };
}

export function withOverrides(step: Step, { chosen, places, settings }: Overrides): Step {
  const { stage_fixes, timeout, skip, dir, read_only, cache } = chosen;
  const result: Step = {
    ...step,
    warnOnly: chosen.warn_only ?? step.warnOnly,
    resident: chosen.resident ?? step.resident,
    interactive: chosen.interactive ?? step.interactive,
    verbose: chosen.verbose ?? step.verbose,
    settings: { ...step.settings, ...settings },
  };
  if (stage_fixes) result.onChange = 'stage';
  if (stage_fixes === false && step.onChange.startsWith('stage')) result.onChange = 'fail';
  if (timeout !== undefined) result.timeoutMs = milliseconds(timeout) || undefined;
  if (skip) result.skip ??= settings.skip?.from;
  if (read_only !== undefined) result.effect = read_only ? 'reads' : 'unknown';
  if (cache !== undefined) result.cache = cache === true ? { inputs: [] } : cache || undefined;
  const placeOfDir = places.get('dir');
  return dir && placeOfDir ? movedTo(result, dir, placeOfDir) : result;
}

function milliseconds(duration: number | string): number {
  return Math.min(parseDuration(String(duration).replaceAll(' ', '')) ?? 0, LONGEST_MS);
}

/** The step's patterns were written for its old folder, and go on matching paths named from there. */
function movedTo(step: Step, dir: string, place: Place): Step {
  const below = path.posix.join(dir, '.').replace(/\/$/, '');
  if (path.isAbsolute(dir) || below.split('/')[0] === '..') {
    throw place.error(`\`${dir}\` is outside the hook's own folder.`, 'Name a folder below it.');
  }
  if (below === '.') return step;
  const rules = step.filter.rules.map((rule) => ({
    ...rule,
    prefix: `${rule.prefix ?? ''}${below}/`,
  }));
  return { ...step, dir: path.posix.join(step.dir, below), filter: { ...step.filter, rules } };
}
