import path from 'node:path';
import type { HkCommand, HkScript, HkStep } from '../../../api-schema/config/hk.js';
import { HookdError } from '../../system/errors.js';
import type { Place } from '../document/place.js';
import { compileTemplate, type Template } from './language/template.js';
import { Words, type Scope } from './language/values.js';

export interface Command {
  /** The variables that it reads. */
  names: readonly string[];
  argv(scope: Scope): string[];
}

const POSIX_SHELL = /^((ba|da|z|k|mk|a)?sh|busybox)(\.exe)?$/;
const FILE_LIST = /^\s*\{\{\s*((?:workspace_)?files)\s*\}\}\s*$/;

/** Undefined when it is empty, or has no script for this system. */
export function compileCommand(
  given: HkCommand | undefined,
  { prefix, shell }: Pick<HkStep, 'prefix' | 'shell'>,
  place: Place,
): Command | undefined {
  const command = typeof given === 'object' ? (given.command ?? given) : given;
  if (typeof command === 'object' && command.argv) {
    if (shell !== undefined || typeof prefix === 'string') {
      const key = shell === undefined ? 'a `prefix` that is text' : '`shell`';
      throw place.error(`\`argv\` cannot be used with ${key}.`, 'Write the command as text.');
    }
    return command.argv[0]?.trim()
      ? argvCommand([...(prefix ?? []), ...command.argv], place)
      : undefined;
  }
  const script = forThisSystem(command);
  if (script.trim() === '') return undefined;
  if (Array.isArray(prefix)) {
    throw place.error(
      'a shell line cannot have a list as its `prefix`.',
      'Write `prefix` as text.',
    );
  }
  const line = prefix === undefined ? script : `${prefix} ${script}`;
  return shellCommand(
    compileTemplate(line, place),
    forThisSystem(shell).match(/\S+/g) ?? ['sh', '-ec'],
  );
}

export function forThisSystem(script: HkScript = ''): string {
  if (typeof script === 'string') return script;
  const { linux, macos: darwin, windows: win32, other } = script;
  const own: Partial<Record<NodeJS.Platform, string>> = { linux, darwin, win32 };
  return own[process.platform] ?? other ?? '';
}

function argvCommand(words: readonly string[], place: Place): Command {
  if (FILE_LIST.test(words[0] ?? '')) {
    throw place.error('the program cannot be a list of files.', 'Start `argv` with its name.');
  }
  const parts = words.map((word) => ({
    list: FILE_LIST.exec(word)?.[1] ?? '',
    template: compileTemplate(word, place),
  }));
  return {
    names: parts.flatMap(({ template }) => template.names),
    argv: (scope) =>
      parts.flatMap(({ list, template }) => {
        const files = scope[list];
        return files instanceof Words ? files.words : template.text(scope);
      }),
  };
}

function shellCommand(template: Template, shell: readonly string[]): Command {
  const isPosix = shell.some((word) => POSIX_SHELL.test(path.basename(word)));
  // Other shells agree with POSIX only about quoting the plainest of names.
  const vet = (word: string): void => {
    if (isPosix || /^[\p{L}\p{M}\p{N}_+:./ -]*$/u.test(word)) return;
    throw new HookdError(`${JSON.stringify(word)} cannot be quoted for ${shell[0]}.`, {
      remedy: 'Give the command as `argv`, or use a POSIX shell.',
    });
  };
  return { names: template.names, argv: (scope) => [...shell, template.shellLine(scope, vet)] };
}
