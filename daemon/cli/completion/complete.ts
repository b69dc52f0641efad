import type { Command } from 'commander';
import { loadConfig } from '../../config/load.js';
import { GIT_EVENTS } from '../../git/events.js';
import { HookdError } from '../../system/errors.js';
import type { Session } from '../session.js';

/** Makes the whole command line, in which only the `wanted` commands have their flags. */
export type BuildProgram = (wanted: (name: string) => boolean) => Promise<Command>;

/** What the last of `words`, which may be empty, could become. None means a file name. */
export async function completeWords(
  session: Session,
  buildProgram: BuildProgram,
  words: readonly string[],
): Promise<string[]> {
  const typed = words.slice(0, -1);
  const partial = words.at(-1) ?? '';
  let command = await buildProgram((name) => typed.includes(name));
  for (const word of typed) {
    command =
      command.commands.find((sub) => [sub.name(), ...sub.aliases()].includes(word)) ?? command;
  }
  const candidates = await candidatesFor(session, command, typed.at(-1), partial);
  // A shell puts these on the command line as they are, and a config may be a stranger's.
  const isPlain = (word: string): boolean => /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(word);
  return [...new Set(candidates)].filter((word) => word.startsWith(partial) && isPlain(word));
}

async function candidatesFor(
  session: Session,
  command: Command,
  previous: string | undefined,
  partial: string,
): Promise<readonly string[]> {
  const option = command.options.find((o) => previous && [o.long, o.short].includes(previous));
  if (option?.required || option?.optional) {
    if (option.flags.endsWith('<hook>')) return hookIds(session);
    return option.argChoices ?? (option.flags.endsWith('<stage>') ? [...GIT_EVENTS, 'manual'] : []);
  }
  const help = command.createHelp();
  if (partial.startsWith('-')) {
    return help.visibleOptions(command).flatMap(({ long }) => long ?? []);
  }
  if (command.commands.length > 0) return help.visibleCommands(command).map((sub) => sub.name());
  const [argument] = command.registeredArguments;
  return /^hooks?$/.test(argument?.name() ?? '') ? hookIds(session) : (argument?.argChoices ?? []);
}

async function hookIds(session: Session): Promise<readonly string[]> {
  try {
    const context = await session.repository();
    const config = await loadConfig(context);
    if (!config || config.ids) return config?.ids ?? [];
    const { steps } = await config.plan(context, { event: '*', args: [], details: {} });
    return steps.map(({ id }) => id);
  } catch (error) {
    if (error instanceof HookdError) return [];
    throw error;
  }
}
