import type { Command } from 'commander';
import { validateFile } from '../../config/load.js';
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
  const { config } = await requireConfig(session);
  await validateEach(session, [config.path], async () => config.warnings);
}
