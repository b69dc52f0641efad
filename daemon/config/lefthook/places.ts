// A merged map has keys from several files, so each map remembers the place of every key.

import type { Place } from '../document/place.js';
import type { Settings } from '../model.js';

const places = new WeakMap<object, { own: Place; keys: ReadonlyMap<string, Place> }>();

export function recordPlaces(value: unknown, place: Place): void {
  if (Array.isArray(value)) value.forEach((item, index) => recordPlaces(item, place.at(index)));
  else if (isMap(value)) {
    const keys = new Map(Object.keys(value).map((key) => [key, place.at(key)]));
    places.set(value, { own: place, keys });
    for (const [key, inner] of keys) recordPlaces(value[key], inner);
  }
}

/** Note that `result` was made of `sources`, of which the last wins. */
export function derived<Result extends object>(result: Result, ...sources: object[]): Result {
  const known = sources.flatMap((source) => places.get(source) ?? []);
  const keys = new Map(known.flatMap((source) => [...source.keys]));
  if (known[0]) places.set(result, { own: known[0].own, keys });
  return result;
}

/** Where a map of the config, or one of its keys, was written. */
export function placeOf<Owner extends object>(owner: Owner, key?: keyof Owner & string): Place {
  const known = places.get(owner);
  if (!known) throw new Error('The map does not come from a config file.');
  return known.keys.get(key ?? '') ?? known.own;
}

export function settingsOf(owner: object, wanted: (key: string) => boolean): Settings {
  const map = owner as Record<string, unknown>;
  const keys = Object.keys(map).filter(wanted);
  return Object.fromEntries(
    keys.map((key) => [key, { value: map[key], from: placeOf(map, key).where }]),
  );
}

export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
