import type { LocalHook } from '../../../api-schema/config/pre-commit.js';
import type { Source } from '../../store/clones.js';
import type { Place } from '../document/place.js';
import type { Settings } from '../model.js';

/** A hook's definition overlaid by its use in a config. */
export interface MergedHook {
  hook: LocalHook;
  /** Where the value of a key came from. */
  placeOf(key: string): Place;
  settings: Settings;
  /** The repository that defines it, unless the project or hookd does. */
  source?: Source;
}
