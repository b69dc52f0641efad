// Python's regex syntax, and the spellings of Rust's that Python rejects and that mean one thing.
import type { Scanner } from '../scanner.js';
import { readAnchor, readCharacter } from './atoms.js';
import { flagChanges } from './flags.js';
import type { Capture, Flags, Node } from './tree.js';

interface Parser {
  scanner: Scanner;
  /** By number and by name. A group is undefined until it closes. */
  groups: Map<number | string, Capture | undefined>;
  groupCount: number;
  depth: number;
}

const MAX_DEPTH = 200;
const MAX_REPEAT = 2 ** 32 - 2;

const NOT_A_GLOB = 'This is a regular expression, not a glob: "*.py" is written "\\.py$".';

const COMMENT = /\(\?#(?:\\[^]|[^\\)])*\)/y;
const VERBOSE_FILLER = /[ \t-\r]+|#(?:\\[^]|[^\\\n])*/y;
const QUANTIFIER = /(?:([*+?])|\{(?!\})(\d*)(?:,(\d*))?\})([?+]?)/y;
const FLAGS = /\(\?(?=[a-zA-Z-])([a-zA-Z]*)(?:-([a-zA-Z]+))?\)/y;
const SCOPED_FLAGS = /\?([a-zA-Z]*)(?:-([a-zA-Z]+))?:/y;
// Three octal digits are a character.
const REFERENCE = /\\(?![0-7]{3})([1-9]\d?)|\(\?P=([^)]*)\)|\\k<([^>]*)>/y;
const GROUP_NAME = /^[\p{XID_Start}_]\p{XID_Continue}*$/u;

export function parse(scanner: Scanner, flags: Flags): Node {
  const parser: Parser = { scanner, groups: new Map(), groupCount: 0, depth: 0 };
  const items = readBranches(parser, flags);
  if (!scanner.done) scanner.invalid('")" closes no group');
  return { kind: 'choice', items };
}

function readBranches(parser: Parser, outer: Flags): Node[] {
  // `(?i)` holds to the end of the group it is in. Python has it only at the very start.
  const flags = { ...outer };
  const branches = [readSequence(parser, flags)];
  while (parser.scanner.skip('|')) branches.push(readSequence(parser, flags));
  return branches;
}

function readSequence(parser: Parser, flags: Flags): Node {
  const { scanner } = parser;
  const items: Node[] = [];
  for (skipFiller(scanner, flags); !scanner.sees(/[|)]|$/y); skipFiller(scanner, flags)) {
    const at = scanner.index;
    if (scanner.sees(QUANTIFIER)) {
      scanner.invalid(
        'there is nothing to repeat',
        at,
        scanner.sees(/\*/y) ? NOT_A_GLOB : undefined,
      );
    }
    const [switched, on = '', off = ''] = scanner.take(FLAGS) ?? [];
    if (switched) Object.assign(flags, flagChanges(scanner, { on, off, at }, flags.bytes));
    else items.push(readAnchor(scanner, flags) ?? readRepeat(parser, flags));
  }
  return { kind: 'sequence', items };
}

function skipFiller(scanner: Scanner, flags: Flags): void {
  while (scanner.take(COMMENT) || (flags.verbose && scanner.take(VERBOSE_FILLER)));
}

/** An atom, with its quantifier if it has one. */
function readRepeat(parser: Parser, flags: Flags): Node {
  const { scanner } = parser;
  const body = readAtom(parser, flags);
  skipFiller(scanner, flags);
  const at = scanner.index;
  const [found, sign, from = '', to = from, mode] = scanner.take(QUANTIFIER) ?? [];
  if (!found) return body;

  const min = sign === '+' ? 1 : Number(from);
  const max = sign === '?' ? 1 : to === '' ? Infinity : Number(to);
  if (Math.max(min, Number(to)) > MAX_REPEAT) scanner.invalid('the count is too large', at);
  if (min > max) scanner.invalid(`the counts of ${found} are in the wrong order`, at);
  if (mode !== '+') return { kind: 'repeat', min, max, lazy: mode === '?', body, at };
  // Python never goes back into an earlier round of a possessive repeat, even to reach `min`.
  const round: Node = min > 1 ? { kind: 'atomic', body, at } : body;
  return { kind: 'atomic', body: { kind: 'repeat', min, max, lazy: false, body: round, at }, at };
}

function readAtom(parser: Parser, flags: Flags): Node {
  const { scanner } = parser;
  const at = scanner.index;
  const [reference, number, name, rustName] = scanner.take(REFERENCE) ?? [];
  if (reference) {
    const group = closedGroup(parser, name ?? rustName ?? Number(number), at);
    return { kind: 'reference', group, ignoreCase: flags.ignoreCase, at };
  }
  if (!scanner.skip('(')) return { kind: 'character', source: readCharacter(scanner, flags) };

  if (++parser.depth > MAX_DEPTH) scanner.invalid('groups are nested too deeply', at);
  const group = readGroup(parser, flags, at);
  if (!scanner.skip(')')) scanner.invalid('"(" is never closed', at);
  parser.depth--;
  return group;
}

/** What is between a pair of parentheses. */
function readGroup(parser: Parser, flags: Flags, at: number): Node {
  const { scanner } = parser;
  const body = (changes?: Partial<Flags>): Node => ({
    kind: 'choice',
    items: readBranches(parser, { ...flags, ...changes }),
  });

  const [scoped, on = '', off = ''] = scanner.take(SCOPED_FLAGS) ?? [];
  if (scoped) return body(flagChanges(scanner, { on, off, at }, flags.bytes));
  const [look, behind, sign] = scanner.take(/\?(<?)([=!])/y) ?? [];
  if (look) {
    return { kind: 'look', behind: behind === '<', negated: sign === '!', body: body(), at };
  }
  if (scanner.skip('?>')) return { kind: 'atomic', body: body(), at };
  const condition = scanner.take(/\?\(([^)]*)\)/y)?.[1];
  if (condition !== undefined) return readCondition(parser, flags, condition, at);

  const name = scanner.take(/\?P?<([^>]*)>/y)?.[1];
  if (name === undefined && scanner.sees(/\?/y)) {
    scanner.invalid(
      scanner.sees(/\?#/y) ? 'the comment is never closed' : 'unknown kind of group',
      at,
    );
  }
  if (name !== undefined && !GROUP_NAME.test(name)) scanner.invalid('not a valid group name', at);
  if (name && parser.groups.has(name)) scanner.invalid(`two groups are named "${name}"`, at);
  const number = ++parser.groupCount;
  const keys = name ? [number, name] : [number];
  for (const key of keys) parser.groups.set(key, undefined);
  const capture: Capture = { kind: 'capture', number, body: body() };
  for (const key of keys) parser.groups.set(key, capture);
  return capture;
}

function readCondition(parser: Parser, flags: Flags, condition: string, at: number): Node {
  const key = /^\d+$/.test(condition) ? Number(condition) : condition;
  const group =
    parser.groups.get(key) ??
    parser.scanner.unsupported(
      `a condition on group ${key}, which does not end before it`,
      at,
      'Write the two cases as alternatives.',
    );
  const empty: Node = { kind: 'sequence', items: [] };
  const [yes = empty, no = empty, third] = readBranches(parser, flags);
  if (third) parser.scanner.invalid('a condition has at most two branches', at);
  return { kind: 'condition', group, yes, no, at };
}

function closedGroup({ scanner, groups }: Parser, key: number | string, at: number): Capture {
  return groups.get(key) ?? scanner.invalid(`no group ${key} ends before this reference`, at);
}
