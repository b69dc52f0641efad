import { HookdError } from '../../../system/errors.js';
import { ConfigError, type Place } from '../../document/place.js';

/** Do `work`. An expected error that it throws is reported at this key of the config. */
export function withErrorsAt<Result>(place: Place, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof HookdError) || error instanceof ConfigError) throw error;
    throw place.error(error.message, error.remedy ?? 'Correct it.');
  }
}
