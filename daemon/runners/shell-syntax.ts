// All that hookd needs to know of a shell script's syntax, as answers to three questions.

import { createRequire } from 'node:module';
import type { Command, Statement, SyntaxNode, Word, WordPart } from 'unbash';

/** A command's name or argument. */
export interface ShellWord {
  start: number;
  text: string;
  /** What the program gets. Undefined if the shell would expand something in it. */
  value: string | undefined;
}

/** A command with a name and arguments, as opposed to a pipeline, a loop and so on. */
export interface ShellCommand {
  start: number;
  end: number;
  words: ShellWord[];
  /** It sets no variable and redirects nothing. */
  isPlain: boolean;
}

/** What encloses a point in a script. `start` and `end` are those of its content. */
export interface Enclosure {
  kind: "'" | '"' | "$'" | '`' | 'comment' | 'heredoc' | 'literal heredoc';
  start: number;
  end: number;
  /** If it begins a word of a command, the words before that one. */
  precedingWords: string[];
}

/** The script's commands, if it is nothing but such commands one after another. */
export function commandSequence(script: string): ShellCommand[] | undefined {
  const { commands, errors } = parser().parse(script);
  const isSimple = (each: Statement): each is Statement & { command: Command } =>
    each.command.type === 'Command' && !each.background;
  if (errors?.length || !commands.every(isSimple)) return undefined;
  return commands.map(({ command }) => describe(command));
}

/**
 * The commands at any depth of a script whose output is not captured, and the names of the
 * functions that it defines. Undefined if the script has a syntax error.
 */
export function outlineOf(
  script: string,
): { commands: ShellCommand[]; functions: string[] } | undefined {
  const { parse, forEachChild } = parser();
  const commands: ShellCommand[] = [];
  const functions: string[] = [];
  const visit = (node: SyntaxNode): void => {
    if (node.type === 'Command') return void commands.push(describe(node));
    if (node.type === 'Function') functions.push(node.name.value);
    if (node.type !== 'CommandExpansion' && node.type !== 'ProcessSubstitution') {
      forEachChild(node, visit);
    }
  };
  const tree = parse(script);
  visit(tree);
  return tree.errors?.length ? undefined : { commands, functions };
}

/** What would enclose a word that is put between `before` and `after`. Undefined if it would be bare. */
export function enclosureBetween(before: string, after: string): Enclosure | undefined {
  const { parse, forEachChild } = parser();
  const at = before.length;
  let enclosure: Enclosure | undefined;
  let command: Command | undefined;
  let isInWord = false;
  const enclose = (kind: Enclosure['kind'], start: number, end: number, opening = start): void => {
    const words = command ? describe(command).words : [];
    const index = words.findIndex((word) => word.start === opening);
    const earlier = words.slice(0, Math.max(index, 0)).map(({ value, text }) => value ?? text);
    // Positions past the point are given without the letter that stands in for the word.
    enclosure = { kind, start, end: end - 1, precedingWords: earlier };
  };
  // A here-document's body lies outside its command, so no branch can be passed over by position.
  const visit = (node: SyntaxNode): void => {
    const isAround = (range: { pos: number; end: number }): boolean =>
      range.pos <= at && at < range.end;
    if (node.type === 'HereDoc' && isAround(node.body)) {
      enclose(node.delimiter?.quoted ? 'literal heredoc' : 'heredoc', node.body.pos, node.body.end);
    }
    const quote = quoteOf(node);
    if (isAround(node)) {
      if (node.type === 'Command') command = node;
      if (quote) enclose(quote, node.pos + quote.length, node.end - 1, node.pos);
      else if (/^(?:CommandExpansion|ProcessSubstitution)$/.test(node.type)) enclosure = undefined;
      if (node.type === 'Word' || node.type === 'Script') isInWord = node.type === 'Word';
    }
    // Positions between backquotes count in the text as it is once its backslashes are taken off.
    if (quote !== '`') forEachChild(node, visit);
  };
  visit(parse(`${before}x${after}`));
  // The tree has no comments: they are what lies between its words.
  const isComment =
    !isInWord && /(?:^|[\s;&|()])#[^\n]*$/.test(before.slice(before.lastIndexOf('\n') + 1));
  if (isComment && !enclosure) enclose('comment', at, at + 1);
  return enclosure;
}

function quoteOf(node: SyntaxNode): "'" | '"' | "$'" | '`' | undefined {
  switch (node.type) {
    case 'SingleQuoted':
      return "'";
    case 'DoubleQuoted':
    case 'LocaleString':
      return '"';
    case 'AnsiCQuoted':
      return "$'";
    case 'CommandExpansion':
      return node.text.startsWith('`') ? '`' : undefined;
    default:
      return undefined;
  }
}

function describe({ pos, end, name, args, prefix, redirects }: Command): ShellCommand {
  const words = [...(name ? [name] : []), ...args].map((word) => ({
    start: word.pos,
    text: word.text,
    value: word.type === 'Word' && isLiteral(word) ? word.value : undefined,
  }));
  return { start: pos, end, words, isPlain: prefix.length + redirects.length === 0 };
}

// The parser leaves `~` as text. `$'…'` is left out because dash does not have it.
function isLiteral(word: Word): boolean {
  const isText = (part: WordPart): boolean =>
    part.type === 'SingleQuoted' ||
    (part.type === 'Literal' && !part.text.includes('~')) ||
    (part.type === 'DoubleQuoted' && part.parts.every(({ type }) => type === 'Literal'));
  return word.parts?.every(isText) ?? !word.text.includes('~');
}

// Loaded on first use, since many configs have no shell line.
function parser(): typeof import('unbash') {
  return createRequire(import.meta.url)('unbash') as typeof import('unbash');
}
