import { HookdError } from '../system/errors.js';
import type { Session } from './session.js';

/** Report on every file, whatever is wrong with the ones before it. `validate` gives its warnings. */
export async function validateEach(
  session: Session,
  files: readonly string[],
  validate: (file: string) => Promise<readonly string[]>,
): Promise<void> {
  for (const file of files) {
    try {
      for (const message of await validate(file)) session.notify({ level: 'warning', message });
      if (session.quiet === 0) session.print(`${file} is valid.`);
    } catch (error) {
      if (!(error instanceof HookdError)) throw error;
      session.fail(error);
    }
  }
}
