import type { Command } from 'commander';
import { surveyPins, type PinState } from '../../engine/inspect/pins.js';
import { loadConfig } from '../../config/load.js';
import { table } from '../../report/table.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  const subcommands = [
    { name: 'list', summary: 'show each pin and the tool that answers it', fetch: false },
    { name: 'install', summary: 'fetch the pinned tools that are missing', fetch: true },
  ];
  for (const { name, summary, fetch } of subcommands) {
    command
      .command(name, { isDefault: !fetch })
      .description(summary)
      .option('--json', 'print JSON')
      .action(async ({ json }: { json?: boolean }) => {
        const context = await session.repository();
        const config = await loadConfig(context, { path: session.configPath });
        const pins = await surveyPins(context, config, { fetch });
        if (json) session.printJson({ pins });
        else if (pins.length === 0) session.print('No tools are pinned here.');
        else session.print(table([HEADINGS, ...pins.map(rowOf)]).join('\n'));
      });
  }
}

const HEADINGS = ['Tool', 'Asked for', 'By', 'Found'];

function rowOf({ tool, request, askedBy, installs, found }: PinState): string[] {
  const missing = installs ? 'not yet: run `hookd toolchain install`' : 'left to PATH';
  const state = found ? `${found.version} from ${found.origin}, ${found.executable}` : missing;
  return [tool, request, askedBy, state];
}
