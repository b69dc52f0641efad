import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { homeFolder } from '../../store/folders.js';
import { HookdError } from '../../system/errors.js';
import { isExecutable } from '../../system/executables.js';
import { statOrNothing } from '../../system/inputs.js';
import { readText } from '../document/read.js';
import { soleCommand } from '../lint-staged/script.js';
import { quoteWord } from '../../runners/shell-words.js';
import { fillShellLine } from '../shell-line.js';

export interface Script {
  /** Relative to the root, which is how husky names it to the shell. */
  name: string;
  /** Absent if the shell has to read the file itself. */
  text?: string;
  /** Git starts it, by its first line. So it was under husky 8, unless the script called on husky. */
  direct: boolean;
}

/** It loads a file that only husky's install writes, and whose work is done here. */
const PREAMBLE = /^[ \t]*(?:\.|source)[ \t].*\/_\/husky\.sh["']?[ \t]*$/m;
const SHELL_LINE = /^#! *(?:\/usr\/bin\/env +)?((?:\/\S+\/)?(?:ba)?sh)[ \t]*(?:\n|$)/;
/** The text is passed as one argument, which Linux caps at 128 KiB. */
const LONGEST_BYTES = 96 * 1024;

/** `runner` is what would have started the script. */
export function readScript(
  file: string,
  name: string,
  runner: 'husky' | 'old husky' | 'git',
): Script {
  const text = decoded(file, name)?.replace(/\r\n?/g, '\n');
  const direct =
    runner === 'git' ||
    (runner === 'old husky' &&
      !PREAMBLE.test(text ?? '') &&
      isExecutable(file) &&
      (text?.startsWith('#!') ?? true));
  const usable =
    text !== undefined && Buffer.byteLength(text) <= LONGEST_BYTES && !text.includes('BASH_SOURCE');
  return { name, direct, text: usable ? text.replace(PREAMBLE, '') : undefined };
}

/** The user's own start-up files, which husky loads before every script. */
export function initFiles({ env }: RepoContext, isOld: boolean): string[] {
  const home = homeFolder(env);
  const init = path.join(env.XDG_CONFIG_HOME || path.join(home, '.config'), 'husky', 'init.sh');
  return [isOld ? path.join(home, '.huskyrc') : init].filter((file) =>
    statOrNothing(file)?.isFile(),
  );
}

export function commandOf(
  { name, text, direct }: Script,
  args: readonly string[],
  init: readonly string[],
): string[] {
  if (direct) return directCommand({ name, text, direct }, args);
  const shell =
    text === undefined ? ['sh', '-e', name] : ['sh', '-ec', asOneCommand(text, args) ?? text, name];
  if (init.length === 0) return [...shell, ...args];

  // An init file sees the hook's name and arguments, and may set HUSKY or PATH, or exit.
  const start = [
    'hookd_shell=$1 hookd_flag=$2 hookd_script=$3; shift 3',
    ...init.map((file) => `. ${quoteWord(file)}`),
    '[ "${HUSKY-}" != 0 ] || exit 0',
    'export PATH="node_modules/.bin:$PATH"',
    `exec "$hookd_shell" "$hookd_flag" "$hookd_script" ${text === undefined ? '' : quoteWord(name)} "$@"`,
  ];
  const stub = path.posix.join(path.posix.dirname(name), '_', path.posix.basename(name));
  return ['sh', '-c', start.join('\n'), stub, ...shell.slice(0, 3), ...args];
}

/** A shell is given the script's text, in which hookd can then serve calls. */
function directCommand({ name, text }: Script, args: readonly string[]): string[] {
  const shell = text?.startsWith('#!') ? SHELL_LINE.exec(text)?.[1] : 'sh';
  return shell === undefined || text === undefined
    ? [path.isAbsolute(name) ? name : `./${name}`, ...args]
    : [shell, '-c', asOneCommand(text, args) ?? text, name, ...args];
}

function decoded(file: string, name: string): string | undefined {
  try {
    return readText(file, name);
  } catch (error) {
    if (error instanceof HookdError) return undefined;
    throw error;
  }
}

/** A script such as `npx commitlint --edit $1`, in a form whose tool can be kept warm. */
function asOneCommand(text: string, args: readonly string[]): string | undefined {
  if (/['\\]/.test(text) || !args.every((arg) => quoteWord(arg) === arg)) return undefined;
  const filled = fillShellLine(text, /\$([1-9])|\$\{([1-9])\}/g, ([, bare, braced]) => {
    const arg = args[Number(bare ?? braced) - 1];
    return arg === undefined ? undefined : [arg];
  });
  return /\$/.test(filled) ? undefined : soleCommand(filled)?.map(quoteWord).join(' ');
}
