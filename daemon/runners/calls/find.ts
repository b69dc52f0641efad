// Where a command or its shell script starts other programs, and how hookd puts itself in between.

import path from 'node:path';
import type { RunContext } from '../../system/context.js';
import { findExecutable, isCompiled } from '../../system/executables.js';
import { statOrNothing } from '../../system/inputs.js';
import { textIfReadable } from '../../system/reading.js';
import { outlineOf, type ShellCommand } from '../shell-syntax.js';
import { quoteWord, SHELL_WORDS } from '../shell-words.js';

/** A place in a script where a program is started. */
export interface Call {
  offset: number;
  /** Up to the first word that the shell would expand. */
  words: string[];
  /** A function could stand here too, as it cannot after `exec`, `xargs` or an assignment. */
  mayBeFunction: boolean;
}

/** A command in which `argv[at]` is the text of a shell script. */
export interface ShellScript {
  argv: readonly string[];
  at: number;
}

const SHELL = /(?:^|\/)(?:ba|da|z)?sh$/;
const SHELL_LINE = /^#! *(?:\/usr\/bin\/env +)?((?:\/\S+\/)?(?:ba|da)?sh)((?: +-[eux]+)?)[ \t]*\n/;
/** The text is passed as one argument, which Linux caps at 128 KiB. */
const LONGEST_FILE_BYTES = 64 * 1024;

/** These start the program that follows their own words. */
const STARTERS: Readonly<Record<string, RegExp>> = {
  exec: /^$/,
  env: /^\w+=/,
  'cross-env': /^\w+=/,
  xargs: /^(?:-0|-r|--null|--no-run-if-empty|-[nPL]\d*|\d+)$/,
};

const FUNCTION = 'hookd_call';

/** The script that a command gives to a shell as text. */
export function inlineScriptOf(argv: readonly string[]): ShellScript | undefined {
  const at = argv.findLastIndex(
    (_, index) => /^-\w*c$/.test(argv[index - 1] ?? '') && SHELL.test(argv[index - 2] ?? ''),
  );
  // Inside a container or on another host there is no hookd to call.
  return at >= 0 && SHELL.test(argv[0] ?? '') ? { argv, at } : undefined;
}

/** The same, also for a script's file and for `env` or `xargs`, as a command that does the same. */
export function scriptOf(
  context: Pick<RunContext, 'cwd' | 'env'>,
  argv: readonly string[],
): ShellScript | undefined {
  const [program = '', ...args] = argv;
  if (Object.hasOwn(STARTERS, program)) {
    return { argv: ['sh', '-c', argv.map(quoteWord).join(' ')], at: 2 };
  }
  if (!SHELL.test(program)) {
    // A program from PATH that is a script belongs to someone else, as a version manager's shim does.
    const isProjects = program.includes('/') && !/\/(?:shims|\.bin)\//.test(program);
    const text = isProjects && findExecutable(context, program) && textOf(context, program);
    const [, shell, flags = ''] = SHELL_LINE.exec(text || '') ?? [];
    return text && shell ? asInline(shell, flags.trim(), text, argv) : undefined;
  }
  const flags = /^-[eux]+$/.test(args[0] ?? '') ? (args.shift() ?? '') : '';
  const text = args[0]?.startsWith('-') ? undefined : textOf(context, args[0] ?? '');
  return text ? asInline(program, flags, text, args) : inlineScriptOf(argv);
}

/** Every program that a script starts, unless its output is captured or the script defines the name. */
export function callsIn(script: string): Call[] {
  const { commands = [], functions = [] } = outlineOf(script) ?? {};
  const aliases = commands.flatMap(({ words: [name, ...rest] }) =>
    name?.value === 'alias' ? rest.map(({ text }) => text.replace(/^["']|=.*/gs, '')) : [],
  );
  const defined = new Set([...functions, ...aliases]);
  return commands.flatMap((command) => {
    const call = callOf(command);
    const [name = ''] = call?.words ?? [];
    return call && !defined.has(name) && !SHELL_WORDS.has(name) ? call : [];
  });
}

/** The command with `prefix` put before each of those calls of its script. */
export function withPrefix(
  { argv, at }: ShellScript,
  calls: readonly Call[],
  prefix: readonly string[],
): ShellScript {
  const script = argv[at] ?? '';
  const direct = prefix.map(quoteWord).join(' ');
  // Code from another file may have made a name a function, which only the running shell knows.
  const loadsCode =
    calls.some(({ mayBeFunction }) => mayBeFunction) &&
    outlineOf(script)?.commands.some(({ words }) =>
      /^(?:\.|source|eval)$/.test(words[0]?.value ?? ''),
    );
  const edited = calls.reduceRight((text, { offset, mayBeFunction }) => {
    const words = loadsCode && mayBeFunction ? FUNCTION : direct;
    return `${text.slice(0, offset)}${words} ${text.slice(offset)}`;
  }, script);
  // It has no line of its own, so that the shell's messages give the right line numbers.
  const definition = `${FUNCTION}() { case $(command -v "$1") in */*) ${direct} "$@";; *) "$@";; esac; }; `;
  return { argv: argv.with(at, loadsCode ? definition + edited : edited), at };
}

function callOf({ words: all, isPlain }: ShellCommand): Call | undefined {
  let start = 0;
  for (let name; Object.hasOwn(STARTERS, (name = all[start]?.value ?? ''));) {
    do start++;
    while (start < all.length && STARTERS[name]?.test(all[start]?.value ?? all[start]?.text ?? ''));
  }
  const rest = all.slice(start);
  const expanded = rest.findIndex(({ value }) => value === undefined);
  const words = rest.slice(0, expanded < 0 ? undefined : expanded).map(({ value = '' }) => value);
  if (!rest[0] || !words[0] || words[0].startsWith('-')) return undefined;
  return { offset: rest[0].start, words, mayBeFunction: start === 0 && isPlain };
}

/** Undefined for a script that could tell that it is not being read from its file. */
function textOf({ cwd }: Pick<RunContext, 'cwd'>, name: string): string | undefined {
  const file = path.resolve(cwd, name);
  const stat = statOrNothing(file);
  if (!stat?.isFile() || stat.size > LONGEST_FILE_BYTES || isCompiled(file)) return undefined;
  const text = textIfReadable(file);
  return /BASH_SOURCE|\$-|[\0\r\uFFFD\uFEFF]/.test(text) ? undefined : text;
}

function asInline(
  shell: string,
  flags: string,
  text: string,
  nameAndArgs: readonly string[],
): ShellScript {
  return { argv: [shell, `${flags || '-'}c`, text, ...nameAndArgs], at: 2 };
}
