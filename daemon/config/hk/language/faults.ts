import { HookdError } from '../../../system/errors.js';
import { ConfigError, type Place } from '../../document/place.js';

/** Do `work`, and lay any expected error that it throws at a key of the config. */
export function blaming<Result>(place: Place, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof HookdError) || error instanceof ConfigError) throw error;
    throw place.error(error.message, error.remedy ?? 'Correct it.');
  }
}
