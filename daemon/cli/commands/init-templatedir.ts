import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { loadConfig } from '../../config/load.js';
import { NotARepository } from '../../git/repository.js';
import { templateFolder } from '../../git/template.js';
import type { Session } from '../session.js';
import { placeShim } from '../shims/files.js';
import { collectEvent } from '../shims/flags.js';

interface Flags {
  allowMissingConfig: boolean;
  hookType?: string[];
  hookCommand?: string;
}

export function define(command: Command, session: Session): void {
  command
    .argument('<directory>', 'the folder that init.templateDir names')
    .option('-t, --hook-type <event>', 'the git hook to guard; may be repeated', collectEvent)
    .option('--no-allow-missing-config', 'refuse commits in repositories that have no config')
    .option('--hook-command <command>', 'a shell command with which the shims find hookd')
    .action(async (directory: string, flags: Flags) => {
      const template = path.resolve(session.cwd, directory);
      const folder = path.join(template, 'hooks');
      const events = flags.hookType ?? (await configuredEvents(session)) ?? ['pre-commit'];
      const options = [
        ...(flags.allowMissingConfig ? ['allow-missing-config'] : []),
        ...(session.configPath ? [`config=${path.relative(session.cwd, session.configPath)}`] : []),
      ];
      for (const event of events) {
        for (const { file } of placeShim(folder, { event, options, command: flags.hookCommand })) {
          session.print(`Replaced the ${event} shim that was there, which is kept as ${file}.`);
        }
      }
      session.print(`Installed ${events.join(', ')} in ${folder}.`);

      const used = await templateFolder(session.context);
      if (used && fs.existsSync(used) && fs.realpathSync(used) === fs.realpathSync(template)) {
        return;
      }
      const message = `Git does not use it yet. Run: git config --global init.templateDir "${template}"`;
      session.notify({ level: 'warning', message });
    });
}

async function configuredEvents(session: Session): Promise<readonly string[] | undefined> {
  try {
    return (await loadConfig(await session.repository(), { path: session.configPath }))?.events;
  } catch (error) {
    if (error instanceof NotARepository) return undefined;
    throw error;
  }
}
