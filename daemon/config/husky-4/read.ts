import path from 'node:path';
import { Husky4Config } from '../../../api-schema/config/hook-commands.js';
import { check } from '../document/check.js';
import { nameFrom } from '../file-name.js';
import type { ReadRequest, Reading } from '../format.js';
import { initFiles } from '../husky/command.js';
import { pathIn } from '../lint-staged/variables.js';
import { commandsAt, readCommands } from '../scripts/commands.js';
import { quoteWord } from '../../runners/shell-words.js';
import { hooksInScripts, HUSKY_4_EVENTS } from './names.js';

/** Reads the config of husky 1 to 4. Its commands run in the folder of their package. */
export function read(request: ReadRequest): Promise<Reading> {
  const { file, context, inputs } = request;
  const folder = path.dirname(file);
  const name = nameFrom(context.repo.root, folder);
  const dir = path.isAbsolute(name) ? '' : name;
  inputs.watch(path.join(folder, 'package.json'));
  return readCommands(request, {
    file,
    events: HUSKY_4_EVENTS,
    commandsIn(document) {
      const place = path.basename(file) === 'package.json' ? document.at('husky') : document;
      const { hooks } = check(place, Husky4Config(HUSKY_4_EVENTS), request.warn);
      const all = { ...hooksInScripts(folder), ...(hooks as object) };
      return commandsAt(place.at('hooks'), all, HUSKY_4_EVENTS);
    },
    isOff: ({ env }) => ['1', 'true'].includes(env.HUSKY_SKIP_HOOKS ?? ''),
    start({ command }, run, { args, stdin }) {
      const init = initFiles(run, true).map((rc) => `. ${quoteWord(rc)}\n`);
      // The user's start-up file often puts a version manager first, and the packages go before that.
      const bin = quoteWord(path.join(folder, 'node_modules', '.bin'));
      const start = init.length > 0 ? `${init.join('')}PATH=${bin}:$PATH\n` : '';
      return {
        dir,
        entry: ['sh', '-c', start + command],
        env: {
          PATH: pathIn(folder, run.env),
          ...(args.length > 0 && { HUSKY_GIT_PARAMS: args.join(' ') }),
          ...(stdin && { HUSKY_GIT_STDIN: Buffer.from(stdin).toString().replace(/\n+$/, '') }),
        },
      };
    },
  });
}
