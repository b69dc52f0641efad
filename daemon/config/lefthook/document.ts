import { Hook, LefthookConfig, type Flag } from '../../../api-schema/config/lefthook.js';
import { GIT_EVENTS } from '../../git/events.js';
import { didYouMean } from '../../system/suggest.js';
import { check, type Warn } from '../document/check.js';
import type { MapNode } from '../document/node.js';
import { Place } from '../document/place.js';
import { readDocument } from '../document/read.js';
import type { ReadRequest } from '../format.js';
import { recordPlaces } from './places.js';

const WORK_KEYS = ['jobs', 'commands', 'scripts'];

/** One file, checked. `placeOf` knows where each of its values was written. */
export async function readLayer(
  file: string,
  name: string,
  { inputs, warn }: Pick<ReadRequest, 'inputs' | 'warn'>,
): Promise<LefthookConfig> {
  const whole = await readDocument(file, name, { inputs });
  const place = whole.node?.kind === 'map' ? withoutUnknownKeys(whole, whole.node, warn) : whole;
  const config = check(place, LefthookConfig, warn);
  recordPlaces(config, place);
  return config;
}

/** Git's hooks, and those of the config's own that have something to run. */
export function hooksOf(config: LefthookConfig): [string, Hook][] {
  return (Object.entries(config) as [string, Hook][]).filter(
    ([name, hook]) =>
      !isSetting(name) && (GIT_EVENTS.includes(name) || WORK_KEYS.some((key) => key in hook)),
  );
}

export function isSetting(key: string): boolean {
  return Object.hasOwn(LefthookConfig.properties, key);
}

export function isOn(flag: Flag | undefined): boolean {
  return /^[1t]/i.test(String(flag));
}

export function listOf(words: string | readonly string[] | undefined): string[] {
  return [words ?? []].flat();
}

/** Top-level keys that are neither settings nor hooks: typos, or holders of YAML anchors. */
function withoutUnknownKeys(place: Place, map: MapNode, warn: Warn): Place {
  const kept = [...map.entries].filter(([key, entry]) => {
    if (isSetting(key) || GIT_EVENTS.includes(key)) return true;
    const keys = entry.node.kind === 'map' ? [...entry.node.entries.keys()] : undefined;
    if (keys?.some((inner) => WORK_KEYS.includes(inner))) return true;
    if (/^(x-|\.|\$schema$)/.test(key)) return false;
    if (/[:-]\s+&\S/.test(place.file.text.slice(entry.key.start, entry.node.end))) return false;
    // It may amend a hook that another file defines.
    if (keys?.every((inner) => Object.hasOwn(Hook.properties, inner))) return true;
    const known = [...Object.keys(LefthookConfig.properties), ...GIT_EVENTS];
    warn(place.at(key).say(`unknown key, ignored.${didYouMean(key, known)}`));
    return false;
  });
  return new Place(place.file, { ...map, entries: new Map(kept) });
}
