import type { Command } from 'commander';
import { validateFile } from '../../config/load.js';
import { isExpected } from '../../system/errors.js';
import { requireConfig } from '../require-config.js';
import type { Session } from '../session.js';
import { validateEach } from '../validation.js';

export function define(command: Command, session: Session): void {
  command
    .argument(
      '[files...]',
      "configs of any format, known by their names (default: this repository's)",
    )
    .action(async (files: string[]) => {
      if (files.length === 0) return validateOwn(session);
      await validateEach(session, files, async (file) => {
        return (await validateFile(session.context, file)).warnings;
      });
    });
}

/** Loading checks more than the files one by one: nested projects, and the ids that overlays name. */
async function validateOwn(session: Session): Promise<void> {
  const { context, config } = await requireConfig(session);
  // Some warnings are kept for validation. The config has loaded, so a refusal here is no fault in it.
  const { warnings } = await validateFile(context, config.path).catch((error: unknown) => {
    if (!isExpected(error)) throw error;
    return { warnings: [] };
  });
  await validateEach(session, [config.path], async () => [
    ...new Set([...config.warnings, ...warnings]),
  ]);
}
