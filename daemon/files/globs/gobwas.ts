// The syntax of https://github.com/gobwas/glob 0.2.3, compiled with no separators.
import { characterSource, rangesSource } from '../characters.js';
import { Scanner } from '../scanner.js';
import { endsBranch, readBraces } from './braces.js';

const STAR = '.*';

// The library tests the two ends of `start*end` separately, so they may overlap.
// Configs rely on it: `src/**/index.js` matches src/index.js.
const START_STAR_END = /^((?:\\.|[^\\*?[{])+)\*+((?:\\.|[^\\*?[{])+)$/s;

export function gobwasSource(text: string): string {
  const sourceOf = (glob: string): string => readBranch(new Scanner('glob', glob), 0);
  const [, start, end] = START_STAR_END.exec(text) ?? [];
  return start && end ? `^(?=${sourceOf(start)})${STAR}${sourceOf(end)}$` : `^${sourceOf(text)}$`;
}

function readBranch(scanner: Scanner, depth: number): string {
  let source = '';
  while (!endsBranch(scanner, depth)) source += readPart(scanner, depth);
  return source;
}

function readPart(scanner: Scanner, depth: number): string {
  if (scanner.take(/\*+/y)) return STAR;
  if (scanner.skip('?')) return '.';
  if (scanner.sees(/\[/y)) return readClass(scanner);
  const branches = readBraces(scanner, depth, (inner) => readBranch(scanner, inner), {
    endCloses: true,
  });
  if (branches) return `(?:${branches.join('|')})`;
  scanner.skip('\\');
  return scanner.done ? '' : characterSource(scanner.next());
}

/** Either one range, or a list in which a hyphen is an ordinary member. */
function readClass(scanner: Scanner): string {
  const at = scanner.index;
  const open = scanner.take(/\[(!)?/y)?.[1] ? '[^' : '[';
  const next = (): number => scanner.next('"[" is never closed', at);
  if (scanner.sees(/.-/suy)) {
    const [first, , last] = [next(), next(), next()];
    if (last < first) scanner.invalid('the range runs backwards', at);
    if (!scanner.skip(']')) {
      const remedy = 'Give each range its own brackets, as in {[a-z],[0-9]}.';
      scanner.invalid('"]" must follow a range', at, remedy);
    }
    return `${open}${rangesSource([[first, last]])}]`;
  }
  let members = '';
  while (!scanner.skip(']')) {
    scanner.skip('\\');
    members += characterSource(next());
  }
  return members ? `${open}${members}]` : scanner.invalid('the brackets are empty', at);
}
