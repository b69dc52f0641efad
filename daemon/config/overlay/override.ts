import path from 'node:path';
import type { Override } from '../../../api-schema/config/overlay.js';
import type { Place } from '../document/place.js';
import type { Step } from '../model.js';
import { selects } from '../selector.js';
import type { Layer } from './read.js';

export interface Applied {
  override: Override;
  place: Place;
}

const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** What the overlays say about a step, weakest first: what is said of it beats what is said of all. */
export function overridesFor(step: Step, layers: readonly Layer[]): Applied[] {
  const general = layers.map(({ overlay, place }) => {
    const { stage_fixes, warn_only, timeout, resident } = overlay;
    return { override: { stage_fixes, warn_only, timeout, resident }, place };
  });
  const particular = layers.flatMap(({ overlay, place }) =>
    Object.entries(overlay.overrides ?? {})
      .filter(([selector]) => selects(selector, step))
      .map(([selector, override]) => ({ override, place: place.at('overrides', selector) })),
  );
  return [...general, ...particular];
}

export function withOverrides(step: Step, applied: readonly Applied[]): Step {
  const settings = Object.assign({}, ...applied.map((a) => a.place.settings(a.override)));
  const chosen: Override = Object.fromEntries(
    Object.keys(settings).map((key) => [key, settings[key].value]),
  );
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
  if (stage_fixes === false && step.onChange === 'stage') result.onChange = 'fail';
  if (timeout !== undefined) result.timeoutMs = milliseconds(timeout) || undefined;
  if (skip) result.skip ??= settings.skip.from;
  if (read_only !== undefined) result.effect = read_only ? 'reads' : 'unknown';
  if (cache !== undefined) result.cache = cache === true ? { inputs: [] } : cache || undefined;
  const placeOfDir = applied.findLast(({ override }) => override.dir !== undefined)?.place;
  return dir !== undefined && placeOfDir ? movedTo(result, dir, placeOfDir.at('dir')) : result;
}

function milliseconds(duration: number | string): number {
  if (typeof duration === 'number') return duration * 1000;
  const parts = [...duration.matchAll(/([\d.]+) ?([a-z]+)/g)];
  return parts.reduce((sum, [, count, unit = '']) => sum + Number(count) * (UNIT_MS[unit] ?? 0), 0);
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
