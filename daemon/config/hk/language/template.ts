import { HookdError } from '../../../system/errors.js';
import type { Place } from '../../document/place.js';
import { fillShellLine } from '../../shell-line.js';
import { evaluate } from './evaluate.js';
import { namesIn, parseExpression, type Expression } from './expression.js';
import { withErrorsAt } from './faults.js';
import { isTrue, listOf, textOf, Words, type Scope, type Value } from './values.js';

export interface Template {
  /** The variables that it reads. */
  names: readonly string[];
  text(scope: Scope): string;
  /** For a shell, in which all that was filled in stays text. `vet` is shown each such word. */
  shellLine(scope: Scope, vet?: (word: string) => void): string;
}

type Part =
  | { kind: 'text'; text: string }
  | { kind: 'output'; source: string; expression: Expression }
  | { kind: 'if'; expression: Expression; body: Part[]; otherwise: Part[] }
  | { kind: 'for'; name: string; expression: Expression; body: Part[] };

/** Text, or what is inside `{{ }}` or `{% %}`. */
interface Piece {
  kind: 'text' | '{' | '%';
  text: string;
}

const TAG =
  /\{%-?\s*raw\s*-?%\}(?<raw>.*?)\{%-?\s*endraw\s*-?%\}|\{#.*?#\}|(?:\s*\{(?<trimmed>[{%])-|\{(?<kind>[{%]))(?<inside>(?:"[^"]*"|'[^']*'|[^"'])*?)(?:-[}%]\}\s*|[}%]\})|(?<open>\{[{%])/gs;

/** A subset of Tera: `{{ }}`, `if`, `for`, `raw` and comments. */
export function compileTemplate(source: string, place: Place): Template {
  const parts = withErrorsAt(place, () => parseBlock(piecesOf(source), []).parts);
  return {
    names: variablesOf(parts),
    text: (scope) => withErrorsAt(place, () => render(parts, scope, textOf)),
    shellLine: (scope, vet) =>
      withErrorsAt(place, () => {
        const filled: (readonly string[])[] = [];
        const line = render(parts, scope, (value, expression) => {
          // These are the config's own words, and may be meant for the shell.
          if (expression.kind === 'value' || namesIn(expression).join() === 'globs') {
            return textOf(value);
          }
          const words = value instanceof Words ? value.words : [textOf(value)].filter(Boolean);
          if (vet) words.forEach(vet);
          return `\0${filled.push(words) - 1}\0`;
        });
        return fillShellLine(line, /\0(\d+)\0/g, ([, index]) => filled[Number(index)]);
      }),
  };
}

function piecesOf(source: string): Piece[] {
  const pieces: Piece[] = [];
  let from = 0;
  for (const match of source.matchAll(TAG)) {
    const { raw = '', trimmed, kind = trimmed, inside = '', open } = match.groups ?? {};
    if (open) throw malformed(`\`${open}\` is never closed.`);
    pieces.push({ kind: 'text', text: source.slice(from, match.index) + raw });
    if (kind) pieces.push({ kind: kind as Piece['kind'], text: inside.trim() });
    from = match.index + match[0].length;
  }
  return [...pieces, { kind: 'text', text: source.slice(from) }];
}

/** Takes pieces up to one of the tags in `ends`, which it returns too. */
function parseBlock(pieces: Piece[], ends: readonly string[]): { parts: Part[]; end: string } {
  const parts: Part[] = [];
  for (let piece; (piece = pieces.shift());) {
    const { kind, text } = piece;
    if (kind === 'text') parts.push({ kind, text });
    else if (kind === '{') parts.push({ kind: 'output', source: text, expression: parse(text) });
    else if (ends.includes(text.split(/\W/)[0] ?? '')) return { parts, end: text };
    else parts.push(parseTag(text, pieces));
  }
  if (ends.length > 0) throw malformed(`\`{% ${ends[0]} %}\` is missing.`);
  return { parts, end: '' };
}

function parseTag(tag: string, pieces: Piece[]): Part {
  const [, name, list = ''] = /^for\s+(\w+)\s+in\b(.*)/s.exec(tag) ?? [];
  if (name) {
    return {
      kind: 'for',
      name,
      expression: parse(list),
      body: parseBlock(pieces, ['endfor']).parts,
    };
  }
  if (!/^if\b/.test(tag)) {
    throw new HookdError(`\`{% ${tag} %}\` is not supported here.`, {
      remedy: 'The tags are if, elif, else, for and raw, each with its end.',
    });
  }
  const { parts: body, end } = parseBlock(pieces, ['endif', 'elif', 'else']);
  let otherwise: Part[] = [];
  if (end === 'else') otherwise = parseBlock(pieces, ['endif']).parts;
  else if (end !== 'endif') otherwise = [parseTag(end.slice('el'.length), pieces)];
  return { kind: 'if', expression: parse(tag.slice('if'.length)), body, otherwise };
}

function parse(source: string): Expression {
  return parseExpression(source, 'template');
}

function malformed(problem: string): HookdError {
  return new HookdError(problem, { remedy: 'Correct the template.' });
}

function variablesOf(parts: readonly Part[]): string[] {
  return parts.flatMap((part) => {
    if (part.kind === 'text') return [];
    const own = namesIn(part.expression);
    if (part.kind === 'output') return own;
    if (part.kind === 'if') return [...own, ...variablesOf([...part.body, ...part.otherwise])];
    return [
      ...own,
      ...variablesOf(part.body).filter((name) => ![part.name, 'loop'].includes(name)),
    ];
  });
}

function render(
  parts: readonly Part[],
  scope: Scope,
  show: (value: Value, expression: Expression) => string,
): string {
  const rendered = parts.map((part) => {
    if (part.kind === 'text') return part.text;
    const value = evaluate(part.expression, scope);
    if (part.kind === 'if') return render(isTrue(value) ? part.body : part.otherwise, scope, show);
    if (part.kind === 'for') {
      const turn = (item: Value, at: number, { length }: readonly Value[]): string => {
        const loop = { index: at + 1, index0: at, first: at === 0, last: at === length - 1 };
        return render(part.body, { ...scope, loop, [part.name]: item }, show);
      };
      return listOf(value).map(turn).join('');
    }
    if (value !== undefined) return show(value, part.expression);
    throw new HookdError(`\`{{ ${part.source} }}\` has no value here.`, {
      remedy: `The variables here are ${Object.keys(scope).sort().join(', ')}.`,
    });
  });
  return rendered.join('');
}
