import path from 'node:path';
import { prependPath } from '../../system/executables.js';
import { statOrNothing } from '../../system/inputs.js';
import { ConfigError } from '../document/place.js';
import { nameFrom } from '../file-name.js';
import type { ReadRequest, Reading } from '../format.js';
import { installedMajor } from '../lint-staged/manifest.js';
import { noteLintStaged } from '../lint-staged/serve.js';
import { isWanted, planScripts } from '../scripts/step.js';
import { commandOf, initFiles, readScript, type Script } from './command.js';
import { HUSKY_EVENTS, mistypedScripts, scriptedEvents } from './hooks.js';

/** Reads a folder of husky scripts. */
export async function read(request: ReadRequest): Promise<Reading> {
  const { file: folder, inputs } = request;
  if (!statOrNothing(folder)?.isDirectory()) {
    throw new ConfigError(`${request.name} is not a folder.`, {
      remedy: "Name the folder that holds husky's scripts.",
    });
  }
  inputs.watch(path.join(folder, '..', 'node_modules', 'husky', 'package.json'));
  const isOld = (installedMajor(folder, 'husky') ?? Infinity) < 9;
  const scripts = new Map<string, Script>();
  for (const event of scriptedEvents(folder, inputs)) {
    const file = path.join(folder, event);
    inputs.watch(file);
    scripts.set(
      event,
      readScript(file, nameFrom(request.context.repo.root, file), isOld ? 'old husky' : 'husky'),
    );
  }
  if (request.offline) mistypedScripts(folder, request.name).forEach(request.warn);
  await noteLintStaged(
    request,
    [...scripts.values()].flatMap(({ text }) => text ?? []),
  );

  return {
    events: [...scripts.keys()],
    dormant: Object.fromEntries(
      HUSKY_EVENTS.map((event) => [event, path.posix.join(request.name, event)]),
    ),
    async plan(context, trigger) {
      const wanted = [...scripts].filter(([event]) => isWanted(event, trigger));
      const init = wanted.length > 0 ? initFiles(context, isOld) : [];
      const isOff =
        context.env.HUSKY === '0' && (isOld || init.length === 0) && trigger.event !== '*';
      const started = wanted.map(([event, script]) => ({
        event,
        name: script.name,
        entry: commandOf(script, trigger.args, init),
        env: init.length > 0 ? {} : { PATH: prependPath(context.env, 'node_modules/.bin') },
        run: script.text === undefined ? undefined : { value: script.text, from: script.name },
      }));
      return planScripts(context, trigger, isOff ? [] : started);
    },
  };
}
