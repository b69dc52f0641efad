import { Option, type Command } from 'commander';
import { formatBytes } from '../../report/units.js';
import { hookdFolders } from '../../store/folders.js';
import { sizeOf } from '../../store/upkeep.js';
import type { Session } from '../session.js';
import { define as defineClean } from './clean.js';
import { define as defineGc } from './gc.js';

export function define(command: Command, session: Session): void {
  const { cache } = hookdFolders(session.env);
  command
    .command('dir')
    .description('show where it is')
    .action(() => session.print(cache));
  command
    .command('size')
    .description('show its size: in bytes, unless on a terminal')
    .option('-H, --human', 'in units, wherever it is printed')
    .addOption(new Option('--output-format <format>').choices(['auto', 'human', 'machine']))
    .action(({ human, outputFormat = 'auto' }: { human?: boolean; outputFormat?: string }) => {
      const inUnits = outputFormat === 'auto' ? process.stdout.isTTY : outputFormat === 'human';
      session.print(human || inUnits ? formatBytes(sizeOf(cache)) : String(sizeOf(cache)));
    });
  defineGc(command.command('gc').description('remove what no config uses'), session);
  defineClean(command.command('clean').description('remove everything'), session);
}
