import path from 'node:path';
import { GIT_EVENTS } from '../../git/events.js';
import { isExecutable } from '../../system/executables.js';
import { statOrNothing } from '../../system/inputs.js';
import type { ReadRequest, Reading } from '../format.js';
import { commandOf, readScript } from '../husky/command.js';
import { HUSKY_EVENTS, mistypedScripts } from '../husky/hooks.js';
import { noteLintStaged } from '../lint-staged/serve.js';
import { plainScripts } from './folder.js';
import { isWanted, planScripts } from './step.js';

/** Reads a folder of plain scripts, such as .githooks, to run them as git would. */
export async function read(request: ReadRequest): Promise<Reading> {
  const { file: folder, inputs, warn } = request;
  const nameOf = (event: string): string => path.posix.join(request.name, event);
  const scripts = plainScripts(folder, inputs).map((event) => ({
    event,
    ...readScript(path.join(folder, event), nameOf(event), 'git'),
  }));
  for (const event of GIT_EVENTS) {
    const file = path.join(folder, event);
    if (statOrNothing(file) && !isExecutable(file)) {
      warn(`${nameOf(event)} is not executable, so it does not run. To run it: chmod +x`);
    }
  }
  if (request.offline) mistypedScripts(folder, request.name).forEach(warn);
  await noteLintStaged(
    request,
    scripts.flatMap(({ text }) => text ?? []),
  );
  return {
    events: scripts.map(({ event }) => event),
    dormant: Object.fromEntries(HUSKY_EVENTS.map((event) => [event, nameOf(event)])),
    plan: (context, trigger) =>
      planScripts(
        context,
        trigger,
        scripts
          .filter(({ event }) => isWanted(event, trigger))
          .map(({ event, name, text, direct }) => ({
            event,
            name,
            entry: commandOf({ name, text, direct }, trigger.args, []),
            run: text === undefined ? undefined : { value: text, from: name },
          })),
      ),
  };
}
