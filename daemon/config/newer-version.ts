import coerce from 'semver/functions/coerce.js';
import gt from 'semver/functions/gt.js';

/** Whether a config asks for a later release than `ours`. It may write `v2`, `2.1` or `2.1.0-rc1`. */
export function isNewer(wanted: string, ours: string): boolean {
  return gt(coerce(wanted, { loose: true }) ?? ours, ours);
}
