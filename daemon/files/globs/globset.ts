// The syntax of https://docs.rs/globset. There, `?` and a class match one byte; here, one character.
import { characterSource, type Range, rangesSource } from '../characters.js';
import { Scanner } from '../scanner.js';
import { endsBranch, readBraces } from './braces.js';

interface Options {
  literalSeparator: boolean;
  emptyAlternates?: boolean;
}

const EVERYTHING = /^\*\*(\/\*\*)*\/?$/;
const LEADING_FOLDERS = /(?:\*\*(?:\/|$))+/y;
const MIDDLE_FOLDERS = /(?:\/\*\*)+\//y;
const TRAILING_FOLDERS = /(?:\/\*\*)+$/y;
const TRAILING_IN_BRACES = /(?:\/\*\*)+(?=[,}])/y;

const POSIX_CLASSES = new Map([
  ['alnum', '0-9A-Za-z'],
  ['alpha', 'A-Za-z'],
  ['blank', '\\t '],
  ['cntrl', '\\x00-\\x1f\\x7f'],
  ['digit', '0-9'],
  ['graph', '\\x21-\\x7e'],
  ['lower', 'a-z'],
  ['print', '\\x20-\\x7e'],
  ['punct', '\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e'],
  ['space', '\\t-\\r '],
  ['upper', 'A-Z'],
  ['xdigit', '0-9A-Fa-f'],
]);
const POSIX_CLASS = new RegExp(`\\[:(${[...POSIX_CLASSES.keys()].join('|')}):\\]`, 'y');

export function globsetSource(text: string, options: Options): string {
  return EVERYTHING.test(text) ? '^' : `^${readBranch(new Scanner('glob', text), 0, options)}$`;
}

function readBranch(scanner: Scanner, depth: number, options: Options): string {
  let source = scanner.take(LEADING_FOLDERS) ? '(?:.*/)?' : '';
  while (!endsBranch(scanner, depth)) source += readPart(scanner, depth, options);
  return source;
}

function readPart(scanner: Scanner, depth: number, options: Options): string {
  const any = options.literalSeparator ? '[^/]' : '.';
  if (scanner.take(depth > 0 ? TRAILING_IN_BRACES : TRAILING_FOLDERS)) return '/.*';
  if (scanner.take(MIDDLE_FOLDERS)) return '/(?:.*/)?';
  if (scanner.take(/\*+/y)) return `${any}*`;
  if (scanner.skip('?')) return any;
  if (scanner.sees(/\[/y)) return (options.literalSeparator ? '(?!/)' : '') + readClass(scanner);
  if (scanner.sees(/\}/y)) scanner.invalid('"}" closes no "{"');

  const branches = readBraces(scanner, depth, (inner) => readBranch(scanner, inner, options));
  if (branches) {
    const kept = branches.filter((branch) => branch !== '' || options.emptyAlternates);
    return kept.length > 0 ? `(?:${kept.join('|')})` : '';
  }
  scanner.skip('\\');
  return characterSource(scanner.next('it ends with a backslash'));
}

/** A backslash is an ordinary member, and so is `]` when it comes first. */
function readClass(scanner: Scanner): string {
  const at = scanner.index;
  const negated = scanner.take(/\[([!^])?/y)?.[1];
  const next = (): number => scanner.next('"[" is never closed', at);
  let members = '';
  do {
    const named = POSIX_CLASSES.get(scanner.take(POSIX_CLASS)?.[1] ?? '');
    members += named ?? rangesSource([readRange(scanner, next)]);
  } while (!scanner.skip(']'));
  return `[${negated ? '^' : ''}${members}]`;
}

function readRange(scanner: Scanner, next: () => number): Range {
  const at = scanner.index;
  const first = next();
  let last = first;
  // `a-c-e` runs from a to e.
  while (scanner.take(/-(?!\])/y)) {
    last = next();
    if (last < first) scanner.invalid('the range runs backwards', at);
  }
  return [first, last];
}
