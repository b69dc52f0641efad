// The syntax of https://github.com/bmatcuk/doublestar, version 4.
import { characterSource, type Range, rangesSource } from '../characters.js';
import { Scanner } from '../scanner.js';
import { endsBranch, readBraces } from './braces.js';

const MAX_EXPANSIONS = 2000;

// Stars and slashes stay as they are until braces are expanded, because `{**,a}/b` holds a `**/`.
// Every other character is escaped by then, so these cannot be mistaken.
const STARS = /(?<=^|\/)(?:\*\*\/)+(?:\*\*$)?|^\*\*$|\/\*\*\/?$|\*+/g;

export function doublestarSource(text: string): string {
  const expansions = readBranch(new Scanner('glob', text), 0);
  return `^(?:${expansions.map((glob) => glob.replace(STARS, starsSource)).join('|')})$`;
}

function starsSource(stars: string, _index: number, glob: string): string {
  // A folder's own name matches `folder/**`.
  if (stars.startsWith('/')) return stars.endsWith('/') ? '(?:/(?:.*/)?)?' : '(?:/.*)?';
  if (stars.endsWith('/')) return '(?:.*/)?';
  return glob === '**' || stars.includes('/') ? '.*' : '[^/]*';
}

/** Every way to choose among the braces. */
function readBranch(scanner: Scanner, depth: number): string[] {
  let expansions = [''];
  while (!endsBranch(scanner, depth)) {
    const at = scanner.index;
    const braces = readBraces(scanner, depth, (inner) => readBranch(scanner, inner));
    const choices = braces?.flat() ?? [readPart(scanner)];
    if (expansions.length * choices.length > MAX_EXPANSIONS) {
      const feature = `braces that combine in more than ${MAX_EXPANSIONS} ways`;
      scanner.unsupported(feature, at, 'Split it into several globs.');
    }
    expansions = expansions.flatMap((start) => choices.map((choice) => start + choice));
  }
  return expansions;
}

function readPart(scanner: Scanner): string {
  if (scanner.skip('*')) return '*';
  if (scanner.take(/\\?\//y)) return '/';
  if (scanner.skip('?')) return '[^/]';
  if (scanner.sees(/\[/y)) return readClass(scanner);
  if (scanner.sees(/\}/y)) scanner.invalid('"}" closes no "{"');
  scanner.skip('\\');
  return characterSource(scanner.next('it ends with a backslash'));
}

function readClass(scanner: Scanner): string {
  const at = scanner.index;
  const negated = scanner.take(/\[([!^])?/y)?.[1];
  const next = (): number => {
    scanner.skip('\\');
    return scanner.next('"[" is never closed', at);
  };
  const ranges: Range[] = [];
  while (!scanner.skip(']')) {
    const first = next();
    // A range that runs backwards holds its first character alone.
    ranges.push([first, scanner.take(/-(?!\])/y) ? Math.max(first, next()) : first]);
  }
  if (ranges.length === 0) scanner.invalid('the brackets are empty', at);
  return `[${negated ? '^' : ''}${rangesSource(ranges)}]`;
}
