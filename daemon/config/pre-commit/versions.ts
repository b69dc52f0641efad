import { MinimumVersions } from '../../../api-schema/config/pre-commit.js';
import { check } from '../document/check.js';
import type { Place } from '../document/place.js';
import { isNewer } from '../newer-version.js';

/** The releases whose configs hookd understands in full. */
const MATCHED = [
  { key: 'minimum_pre_commit_version', tool: 'pre-commit', version: '4.7.0' },
  { key: 'minimum_prek_version', tool: 'prek', version: '0.6.1' },
] as const;

/** Refuse a config or a hook that asks for a newer tool. */
export function requireVersions(place: Place): void {
  for (const { key, tool, version } of MATCHED) {
    const at = place.at(key);
    if (at.value === undefined || at.value === null) continue;
    const wanted = check(at, MinimumVersions.properties[key], () => {});
    if (!isNewer(wanted, version)) continue;
    throw at.error(
      `${tool} ${wanted} is required, and this hookd matches ${tool} ${version}.`,
      'Upgrade hookd.',
    );
  }
}
