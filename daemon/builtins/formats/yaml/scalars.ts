// The pieces of YAML text that span more than one character. Line ends are `\n` by now.

import { endOfMatch, Malformed } from '../syntax.js';

const BREAKS = '\\n\\x85\\u2028\\u2029';
/** Regex sources. ruamel.yaml takes four characters for line breaks, though only `\n` starts a line. */
export const BREAK = `[${BREAKS}]`;
export const REST_OF_LINE = `[^${BREAKS}]*`;
export const LINE_END = `(?: +(?:#${REST_OF_LINE})?)?(?:${BREAK}|$)`;
export const BLANKS = ` \\t${BREAKS}`;
export const MARKER = `(?:---|\\.\\.\\.)(?![^${BLANKS}])`;

export interface Scalar {
  value: string;
  end: number;
}

/** Words of a plain scalar on one line. `: `, ` #` and a tab end them, as do the `stops`. */
function wordsPattern(stops: string): RegExp {
  const word = `(?:[^${BLANKS}:${stops}]+|:(?=[^${BLANKS}]))+`;
  return new RegExp(`${word}(?: +(?!#)${word})*`, 'y');
}

export const WORDS = {
  block: wordsPattern(''),
  flow: wordsPattern(',[\\]{}'),
  oldFlow: wordsPattern(',[\\]{}?'),
};

/** What white space that holds line breaks stands for inside a scalar. */
export function fold(gap: string): string {
  const breaks = gap.replace(/[ \t]/g, '').replaceAll('\x85', '\n');
  return breaks === '\n' ? ' ' : breaks.replace(/^\n/, '');
}

const SINGLE_QUOTED = /'[^']*(?:''[^']*)*'/y;
const DOUBLE_QUOTED = /"[^"\\]*(?:\\[^][^"\\]*)*"/y;
const NOT_LITERAL = new RegExp(`['\\\\${BREAKS}]`);
const MARKER_INSIDE = new RegExp(`${BREAK}${MARKER}`);
const GAP = `(?<![ \\t])[ \\t]*${BREAK}[${BLANKS}]*`;
const SINGLE_PARTS = new RegExp(`''|${GAP}`, 'g');
const DOUBLE_PARTS = new RegExp(
  `\\\\(x[\\da-fA-F]{2}|u[\\da-fA-F]{4}|U[\\da-fA-F]{8}|${BREAK}[${BLANKS}]*|[^])|${GAP}|${BREAK}[${BLANKS}]*`,
  'g',
);
const ESCAPE_LETTERS = '0abt\tnvfre "/\\N_LP';
const ESCAPE_VALUES = '\0\x07\b\t\t\n\v\f\r\x1b "/\\\x85\xa0\u2028\u2029';

export function readQuoted(text: string, start: number): Scalar {
  const isDouble = text[start] === '"';
  const end = endOfMatch(isDouble ? DOUBLE_QUOTED : SINGLE_QUOTED, text, start);
  if (end < 0) throw new Malformed('this quote is never closed', start);
  const body = text.slice(start + 1, end - 1);
  if (!NOT_LITERAL.test(body)) return { value: body, end };
  if (MARKER_INSIDE.test(text.slice(start, end))) {
    throw new Malformed('this quote is not closed before the document ends', start);
  }
  const value = isDouble
    ? body.replace(DOUBLE_PARTS, (part, escape: string | undefined, at: number) =>
        escape === undefined ? fold(part) : unescape(escape, start + 1 + at),
      )
    : body.replace(SINGLE_PARTS, (part) => (part === "''" ? "'" : fold(part)));
  return { value, end };
}

function unescape(escape: string, at: number): string {
  if (/^[\n\x85\u2028\u2029]/.test(escape)) return escape.slice(1).replace(/[ \t]/g, '');
  const code = escape.length > 1 ? parseInt(escape.slice(1), 16) : Infinity;
  const value =
    code <= 0x10ffff ? String.fromCodePoint(code) : ESCAPE_VALUES[ESCAPE_LETTERS.indexOf(escape)];
  if (value === undefined) throw new Malformed(`unknown escape \\${escape}`, at);
  return value;
}

const HEADER = new RegExp(`[|>](?:[-+][1-9]?|[1-9][-+]?)?${LINE_END}`, 'y');
const TEXT_LINE = new RegExp(`${REST_OF_LINE}${BREAK}?`, 'y');
const AT_MARKER = new RegExp(`(?<=\\n)${MARKER}`, 'y');
const AT_BREAK = new RegExp(BREAK, 'y');
const ALL_BLANK = new RegExp(`[ ${BREAKS}]*`, 'y');

/** A `|` or `>` scalar in a collection that is indented by `outer`, which is -1 at the top. */
export function readBlock(text: string, start: number, outer: number): Scalar {
  let at = endOfMatch(HEADER, text, start);
  if (at < 0) throw new Malformed(`only a comment may follow '${text[start]}' on its line`, start);
  const [header = ''] = /^[^ ]*/.exec(text.slice(start, at)) ?? [];
  const stated = Number(/\d/.exec(header)?.[0] ?? 0);
  const indent = stated ? Math.max(outer, 0) + stated : Math.max(outer + 1, detectIndent(text, at));

  let body = '';
  let hasText = false;
  for (let lineStart = text.lastIndexOf('\n', at - 1) + 1; ;) {
    while (at - lineStart < indent && text[at] === ' ') at++;
    const isEmpty = endOfMatch(AT_BREAK, text, at) >= 0;
    if (!isEmpty && (at - lineStart !== indent || at === text.length)) break;
    if (outer < 0 && hasText && endOfMatch(AT_MARKER, text, at) >= 0) break;
    const end = endOfMatch(TEXT_LINE, text, at);
    body += text.slice(at, end);
    hasText ||= !isEmpty;
    at = end;
    if (text[at - 1] === '\n') lineStart = at;
  }
  return { value: shapeBlock(body, header), end: at };
}

function detectIndent(text: string, start: number): number {
  const lineStart = text.lastIndexOf('\n', start - 1) + 1;
  const lead = text.slice(lineStart, endOfMatch(ALL_BLANK, text, start));
  const widths = lead.split('\n').map((line) => line.lastIndexOf(' ') + 1);
  const widest = widths.reduce((a, b) => Math.max(a, b));
  const firstBreak = lead.slice(start - lineStart).search(BREAK);
  const first = firstBreak < 0 ? 0 : start - lineStart + firstBreak;
  if (first > 0 && widest > first) {
    throw new Malformed('a blank first line has fewer spaces than the lines after it', start);
  }
  return widest;
}

function shapeBlock(body: string, header: string): string {
  let end = body.length;
  while (body[end - 1] === '\n') end--;
  const kept = header.includes('+') ? body.length : header.includes('-') || !end ? end : end + 1;
  const text = body.slice(0, kept);
  if (header.startsWith('|')) return text;
  return text.replace(
    /^([^\s].*)(\n+)(?=[^\s])/gm,
    (_, line: string, gap: string) => line + fold(gap),
  );
}
