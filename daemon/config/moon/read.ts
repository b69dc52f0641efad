import path from 'node:path';
import { GIT_EVENTS } from '../../git/events.js';
import { simpleCommand } from '../../runners/tools/index.js';
import { didYouMean } from '../../system/suggest.js';
import type { Place } from '../document/place.js';
import type { ReadRequest, Reading } from '../format.js';
import { noteLintStaged, serveLintStaged } from '../lint-staged/serve.js';
import { HANDS_OFF, makeStep, type Step, type Trigger } from '../model.js';
import { readHooks } from './workspace.js';

/** What one step runs. */
interface Part {
  event: string;
  key: string;
  id: string;
  script: string;
  /** The keys of the hook's earlier parts. */
  needs: string[];
  place: Place;
}

/** Reads `vcs.hooks` in moon's workspace file. */
export async function read(request: ReadRequest): Promise<Reading> {
  const hooks = await readHooks(request);
  const parts = Object.entries(hooks?.commands ?? {}).flatMap(([event, commands]) => {
    const place = (hooks?.place as Place).at(event);
    if (!GIT_EVENTS.includes(event)) {
      request.warn(place.say(`git never fires this hook.${didYouMean(event, GIT_EVENTS)}`));
    }
    return partsOf(event, commands, place);
  });
  const folder = path.join(path.dirname(request.file), 'hooks');
  await noteLintStaged(
    request,
    parts.map(({ script }) => script),
  );
  return {
    events: GIT_EVENTS.filter((event) => parts.some((part) => part.event === event)),
    ids: parts.map(({ id }) => id),
    plan(context, trigger) {
      const wanted = parts.filter(({ event }) => [event, '*'].includes(trigger.event));
      const steps = wanted.map((part) => stepOf(part, trigger, `${folder}/${part.event}`));
      return serveLintStaged({ steps, policy: HANDS_OFF }, context, trigger);
    },
  };
}

/**
 * A hook's commands are the lines of one script. Where no line can leave a trace in the shell, each
 * is a step of its own, so that its tool can be kept warm.
 */
function partsOf(event: string, commands: readonly string[], place: Place): Part[] {
  if (!commands.every(isOneProgram)) {
    const script = ['set -eo pipefail', ...commands].join('\n');
    return [{ event, key: event, id: event, script, needs: [], place }];
  }
  const keys = commands.map((_, index) => `${event}#${index + 1}`);
  return commands.map((script, index) => ({
    event,
    key: keys[index] as string,
    id: script.trim(),
    script,
    needs: keys.slice(0, index),
    place: place.at(index),
  }));
}

function isOneProgram(command: string): boolean {
  const argv = ['sh', '-c', command.replace(/\$ARG\d+|\$\{ARG\d+\}/g, 'word')];
  return !/^\s*exec\b/.test(command) && simpleCommand(argv).join('\0') !== argv.join('\0');
}

function stepOf(
  { script, event, place, ...fields }: Part,
  { args, stdin }: Trigger,
  hookFile: string,
): Step {
  const words = [hookFile, ...args];
  return makeStep({
    ...fields,
    events: [event],
    alwaysRun: true,
    action: {
      kind: 'program',
      entry: ['bash', '-c', script, ...words],
      args: [],
      passFiles: false,
      serial: true,
      stdin,
    },
    env: Object.fromEntries(words.map((word, index) => [`ARG${index}`, word])),
    onChange: 'allow',
    showOutput: true,
    settings: { run: { value: place.value, from: place.where } },
  });
}
