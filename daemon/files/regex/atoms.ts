// The parts of a Python regex that match one character or none, as JavaScript source.
import { characterSource, type Range, rangesSource } from '../characters.js';
import type { Scanner } from '../scanner.js';
import { otherCases } from './case-folding.js';
import { categorySource, readEscape } from './escapes.js';
import type { Flags, Node } from './tree.js';

// JavaScript's `m` and `s` flags are never used: they count \r, U+2028 and U+2029 as line ends.

export function readAnchor(scanner: Scanner, flags: Flags): Node | undefined {
  const token = scanner.take(/[$^]|\\[AZzbB]/y)?.[0];
  return token ? { kind: 'anchor', source: anchorSource(token, flags) } : undefined;
}

function anchorSource(token: string, flags: Flags): string {
  if (token === '^') return flags.multiline ? '(?<![^\\n])' : '^';
  if (token === '$') return flags.multiline ? '(?![^\\n])' : '(?=\\n?$)';
  if (token === '\\A') return '^';
  if (token === '\\Z' || token === '\\z') return '$';
  if (flags.ascii) return token;
  const word = `[${categorySource('w', flags)}]`;
  const [afterWord, afterOther] = token === '\\b' ? '!=' : '=!';
  return `(?:(?<=${word})(?${afterWord}${word})|(?<!${word})(?${afterOther}${word}))`;
}

export function readCharacter(scanner: Scanner, flags: Flags): string {
  const at = scanner.index;
  if (scanner.skip('.')) return flags.dotAll ? '[\\s\\S]' : '[^\\n]';
  if (!scanner.skip('[')) return setSource([readMember(scanner, flags)], false, flags);

  const negated = scanner.skip('^');
  const members: Member[] = [];
  do {
    if (scanner.done) scanner.invalid('"[" is never closed', at);
    members.push(readRange(scanner, flags));
  } while (!scanner.skip(']'));
  return setSource(members, negated, flags);
}

/** Code points, or the source of a named set such as `\d`. */
type Member = Range | string;

function readRange(scanner: Scanner, flags: Flags): Member {
  const at = scanner.index;
  const first = readMember(scanner, flags);
  if (!scanner.take(/-(?=[^\]])/y)) return first;
  const last = readMember(scanner, flags);
  if (typeof first === 'string' || typeof last === 'string' || first[0] > last[0]) {
    const remedy = 'To match a hyphen, put it last in the brackets.';
    scanner.invalid('a range must run from one character to a later one', at, remedy);
  }
  return [first[0], last[0]];
}

function readMember(scanner: Scanner, flags: Flags): Member {
  const member = scanner.sees(/\\/y) ? readEscape(scanner, flags) : scanner.next();
  return typeof member === 'number' ? [member, member] : member;
}

function setSource(members: Member[], negated: boolean, flags: Flags): string {
  const ranges = members.filter((member) => typeof member !== 'string');
  const named = members.filter((member) => typeof member === 'string');
  if (flags.ignoreCase) ranges.push(...otherCases(ranges, named, flags));
  const [only, second] = ranges;
  if (only && only[0] === only[1] && !second && !negated && named.length === 0) {
    return characterSource(only[0]);
  }
  return `[${negated ? '^' : ''}${rangesSource(ranges)}${named.join('')}]`;
}
