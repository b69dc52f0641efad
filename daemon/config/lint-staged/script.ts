import { commandSequence, outlineOf } from '../../runners/shell-syntax.js';
import { simpleCommand } from '../../runners/tools/index.js';
import { resemblesCall } from './invocation.js';

/** A command in a shell script that may be a call to lint-staged. */
interface Mention {
  offset: number;
  /** Up to the first word that the shell would expand. */
  words: string[];
}

const STARTER = /^(?:lint-staged|np[mx]|pnpm|yarn|bunx?|.*node_modules\/\.bin\/lint-staged)$/;

export function findMentions(script: string, likelyFolder: string): Mention[] {
  const { commands = [], functions = [] } = outlineOf(script) ?? {};
  const aliases = commands.flatMap(({ words: [name, ...rest] }) =>
    name?.value === 'alias' ? rest.map(({ text }) => text.replace(/^["']|=.*/gs, '')) : [],
  );
  if ([...functions, ...aliases].some((name) => STARTER.test(name))) return [];
  return commands.flatMap((command) => {
    const all = command.words.slice(command.words[0]?.value === 'exec' ? 1 : 0);
    const expanded = all.findIndex(({ value }) => value === undefined);
    const words = all.slice(0, expanded < 0 ? undefined : expanded).map(({ value = '' }) => value);
    const isCall = STARTER.test(words[0] ?? '') && resemblesCall(words, likelyFolder);
    return isCall && all[0] ? { offset: all[0].start, words } : [];
  });
}

/** The script's one command, if it has only one and nothing in it expands. */
export function soleCommand(script: string): string[] | undefined {
  const lines = commandSequence(script)?.map(({ start, end }) => script.slice(start, end));
  const [line, ...others] = lines?.filter((each) => !/^set -[eu]+$/.test(each)) ?? [];
  if (line === undefined || others.length > 0) return undefined;
  const argv = simpleCommand(['sh', '-c', line]);
  return argv[0] === 'sh' ? undefined : argv;
}
