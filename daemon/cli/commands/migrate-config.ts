import type { Command } from 'commander';
import { nameFrom } from '../../config/file-name.js';
import { yamlConfigIn } from '../../config/formats.js';
import { migrateConfig } from '../../config/maintain/migrate.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command.action(async () => {
    const file = session.configPath ?? yamlConfigIn((await session.repository()).repo.root);
    const changed = await migrateConfig(file, nameFrom(session.cwd, file));
    session.print(`Configuration ${changed ? 'has been' : 'is already'} migrated.`);
  });
}
