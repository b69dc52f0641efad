import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { homeFolder } from '../../store/folders.js';
import { HookdError } from '../../system/errors.js';
import { isExecutable } from '../../system/executables.js';
import { statOrNothing } from '../../system/inputs.js';
import { readText } from '../document/read.js';
import { soleCommand } from '../lint-staged/script.js';
import { fillShellLine, quoteWord } from '../shell-line.js';

export interface Script {
  /** Relative to the root, which is how husky names it to the shell. */
  name: string;
  /** Absent if the shell has to read the file itself. */
  text?: string;
  /** Written for husky 8 or older, which let git start a script that does not call on it. */
  direct: boolean;
}

/** It loads a file that only husky's install writes, and whose work is done here. */
const PREAMBLE = /^[ \t]*(?:\.|source)[ \t].*\/_\/husky\.sh["']?[ \t]*$/m;
/** The text is passed as one argument, which Linux caps at 128 KiB. */
const LONGEST_BYTES = 96 * 1024;

export function readScript(file: string, name: string, isOld: boolean): Script {
  const text = decoded(file, name)?.replace(/\r\n?/g, '\n');
  const direct =
    isOld && !PREAMBLE.test(text ?? '') && isExecutable(file) && (text?.startsWith('#!') ?? true);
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
  if (direct && !/^#!.*\bsh$/m.test(text?.split('\n', 1)[0] ?? '')) {
    return [path.isAbsolute(name) ? name : `./${name}`, ...args];
  }
  const shell =
    text === undefined
      ? ['sh', '-e', name]
      : ['sh', direct ? '-c' : '-ec', asOneCommand(text, args) ?? text, name];
  if (direct || init.length === 0) return [...shell, ...args];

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
