// For the configs that give each hook a shell command, and that may be data or JavaScript.

import type { RepoContext } from '../../git/repository.js';
import { textIfReadable } from '../../system/reading.js';
import type { Place } from '../document/place.js';
import { documentOf, readDocument } from '../document/read.js';
import { nameFrom } from '../file-name.js';
import type { ReadRequest, Reading } from '../format.js';
import { noteLintStaged } from '../lint-staged/serve.js';
import type { Trigger } from '../model.js';
import { isWanted, planScripts, type HookScript } from './step.js';

export interface HookCommand {
  event: string;
  command: string;
  place: Place;
}

interface CommandFormat {
  /** The file that holds the config. Absolute. */
  file: string;
  /** The hooks that the tool knows. */
  events: readonly string[];
  commandsIn(document: Place): HookCommand[];
  /** How the tool would start a command, or why it would not. */
  start(
    command: HookCommand,
    context: RepoContext,
    trigger: Trigger,
  ): Pick<HookScript, 'entry' | 'env' | 'dir' | 'skip'>;
  /** Whether the caller has turned the tool's hooks off. */
  isOff(context: RepoContext): boolean;
}

export async function readCommands(request: ReadRequest, format: CommandFormat): Promise<Reading> {
  const { file } = format;
  const name = nameFrom(request.context.repo.root, file);
  request.inputs.watch(file);
  request.use?.(file);
  const isProgram = /\.[cm]?[jt]s$/.test(file);
  const known = isProgram ? undefined : format.commandsIn(await readDocument(file, name));
  if (isProgram && request.offline) request.warn(`${name} is a program, so only a run checks it.`);

  // Reading runs no code, so what a program holds is taken from its text until a run evaluates it.
  const text = isProgram ? textIfReadable(file) : '';
  const events =
    known?.map(({ event }) => event) ??
    format.events.filter((event) => new RegExp(`['"\`]${event}['"\`]`).test(text));
  const likely = known?.map(({ command }) => command) ?? text.split(/['"`]/);
  await noteLintStaged(request, likely);

  return {
    events,
    async plan(context, trigger) {
      if (trigger.event !== '*' && format.isOff(context)) return planScripts(context, trigger, []);
      const commands = known ?? (await evaluated(context, trigger, format, name));
      const scripts: HookScript[] =
        commands?.map((each) => ({
          event: each.event,
          name: each.command.trim().replace(/\s*\n[^]*/, ' ...'),
          run: { value: each.command, from: each.place.where },
          ...format.start(each, context, trigger),
        })) ?? events.map((event) => ({ event, name, entry: ['true'], skip: UNEVALUATED }));
      const wanted = scripts.filter(({ event }) => isWanted(event, trigger));
      return planScripts(context, trigger, wanted);
    },
  };
}

/** The commands under `place`, of which `values` is the checked content. */
export function commandsAt(place: Place, values: object, events: readonly string[]): HookCommand[] {
  return Object.entries(values).flatMap(([event, command]) =>
    events.includes(event) && command ? { event, command, place: place.at(event) } : [],
  );
}

const UNEVALUATED = 'only a run evaluates it';

async function evaluated(
  context: RepoContext,
  { codeLoading }: Trigger,
  { file, commandsIn }: CommandFormat,
  name: string,
): Promise<HookCommand[] | undefined> {
  if (!(await codeLoading?.isAllowed()) || !codeLoading) return undefined;
  const { Evaluator } = await import('../lint-staged/evaluator.js');
  const value = await new Evaluator(context, codeLoading).load({ file, name }, 'data');
  return commandsIn(await documentOf(value, name));
}
