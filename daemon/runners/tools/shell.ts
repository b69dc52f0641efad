import path from 'node:path';
import { commandSequence } from '../shell-syntax.js';
import { SHELL_WORDS } from '../shell-words.js';

const SHELLS = new Set(['sh', 'bash', 'dash']);

const ALL_ARGUMENTS = ['"$@"', '"${@}"'];

/**
 * The command that `sh -c SCRIPT` runs, when the script is one program and its literal arguments,
 * perhaps followed by `"$@"`. Anything else is returned as it came.
 */
export function simpleCommand(argv: readonly string[]): string[] {
  const [shell = '', flag = '', script, , ...parameters] = argv;
  if (script === undefined || !SHELLS.has(path.basename(shell)) || !/^-[eu]*c$/.test(flag)) {
    return [...argv];
  }
  const line = script.replace(/^[ \t\n]+|(?<![\\ \t\n])[ \t\n]+$/g, '');
  const [command] = commandSequence(line) ?? [];
  // Callers append words to the result, which after a `;`, a comment or a `\` would mean something else.
  const isWhole = command?.start === 0 && command.end === line.length && !line.endsWith('\\');
  if (!isWhole || !command.isPlain) return [...argv];
  const words = command.words.map(({ value }) => value);
  if (words.length > 1 && ALL_ARGUMENTS.includes(command.words.at(-1)?.text ?? '')) {
    words.splice(-1, 1, ...parameters);
  }
  if (words[0] === 'exec' && command.words[1]?.value !== undefined) words.shift();
  const [program] = words;
  if (!program || SHELL_WORDS.has(program) || /^-|=/.test(program)) return [...argv];
  return words.every((word) => word !== undefined) ? words : [...argv];
}
