import { simpleCommand } from '../../runners/tools/index.js';
import { enclosureAt } from '../shell-line.js';
import { resemblesCall } from './invocation.js';

/** A command in a shell script that may be a call to lint-staged. */
interface Mention {
  offset: number;
  /** Up to the first word that the shell would expand. */
  words: string[];
}

const STARTERS = 'lint-staged|np[mx]|pnpm|yarn|bunx?';
const COMMAND = new RegExp(
  String.raw`(?<![^\s;&|(])(?:${STARTERS}|[\w./-]*node_modules/\.bin/lint-staged)(?:[ \t]+[\w@%+=:,./-]+(?![^\s;&|)]))*(?![^\s;&|)])`,
  'g',
);
/** The end of the text before a word that the shell takes for a command's name. */
const BEFORE_COMMAND =
  /(?:^|(?<!\\)[\n;&|(])[ \t]*(?:(?:if|elif|then|else|while|until|do|exec|[!{])[ \t]+)*(?:\w+=(?:[\w@%+=:,./$-]|"[^"\n]*"|'[^'\n]*')*[ \t]+)*$/;
const CASE_PATTERN = /^[^\s;&()|]*[ \t]*[|)]/;
const REDEFINITION = new RegExp(
  String.raw`\b(?:alias|function)\s+(?:${STARTERS})\b|\b(?:${STARTERS})\s*\(\)`,
);

export function findMentions(script: string, likelyFolder: string): Mention[] {
  if (REDEFINITION.test(script)) return [];
  return [...script.matchAll(COMMAND)].flatMap((match) => {
    const before = script.slice(0, match.index);
    const line = before.slice(Math.max(0, before.lastIndexOf('\n') - 1));
    if (!BEFORE_COMMAND.test(line)) return [];
    if (/\bcase\b/.test(before) && CASE_PATTERN.test(script.slice(match.index))) return [];
    const enclosure = enclosureAt(before);
    // A subshell will do, but not an array, nor a command whose output is captured.
    if (enclosure && (enclosure.kind !== '(' || /[$=<]/.test(script[enclosure.start - 1] ?? ''))) {
      return [];
    }
    const words = match[0].split(/[ \t]+/);
    return resemblesCall(words, likelyFolder) ? { offset: match.index, words } : [];
  });
}

/** The script's one command, if it has only one and nothing in it expands. */
export function soleCommand(script: string): string[] | undefined {
  const argv = simpleCommand([
    'sh',
    '-c',
    script.replace(/^[ \t]*(?:#.*|set -[eu]+[ \t]*)$/gm, ''),
  ]);
  return argv[0] === 'sh' ? undefined : argv;
}
