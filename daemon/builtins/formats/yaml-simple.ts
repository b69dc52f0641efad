// Most YAML is one key or item a line, with values that cannot fail to load. That can be told a
// line at a time, several times sooner than by tokens. Whatever is not recognised here is no fault:
// it goes to the parser.

import { LIMITS } from '../../system/limits.js';
import { endOfMatch, Malformed, matchAt, sticky } from './syntax.js';
import { readBlock } from './yaml-scalars.js';

const UNUSUAL = /[\t\x85\u2028\u2029\uFEFF]/;
/** Beyond this, a line could need more backtracking than a regular expression has room for. */
const MOST_CHARACTERS = 1024 * 1024;

const SPACES = ' *(?! )';
const COMMENT = '(?:(?<= )#.*)?';
// Strings only, so that keys are equal just when they are spelled alike.
const KEY = String.raw`(?!(?:true|True|TRUE|false|False|FALSE|null|Null|NULL):)[A-Za-z_$/][\w./-]{0,200}`;
const QUOTED = String.raw`"[^"\\\n]*"|'[^'\n]*(?:''[^'\n]*)*'`;
// What looks like a number or a date may be refused: `0x_`, `2001-02-30`, thousands of digits.
const NUMERIC = String.raw`(?![-+.\w]*_|\d{4}-|.?\d{100})(?:\d|[-+.][-\w./])`;
const OPENING = String.raw`(?:[A-Za-z$/(^~\\\xa1-\ufffd]|${NUMERIC})`;
const PLAIN = String.raw`${OPENING}[^\n:#]*(?:(?::(?=[^ \n])|(?<! )#)[^\n:#]*)*`;
const ITEM = String.raw`(?:${QUOTED}|${OPENING}[-\w./=@+]*)`;
const FLOW = String.raw`\[ ?(?:${ITEM}(?:, ?${ITEM})* ?)?\]|\{\}`;

const IDLE = sticky(`(?:${SPACES}(?:#.*)?(?:\\n|$))*`);
const START = /---\n/y;
const LINE = sticky(
  `(${SPACES})(- ${SPACES})?(?:(${KEY}):(?: ${SPACES}|(?=\\n|$)))?` +
    `(?:([|>])|(${PLAIN}|(?:${QUOTED}|${FLOW})${SPACES})?${COMMENT}(?:\\n|$))`,
);

interface Collection {
  column: number;
  keys: Set<string>;
}

/** True only for a single document that loads. `text` is as `checkYaml` takes it, and printable. */
export function isSimplyValid(text: string): boolean {
  if (text.length > MOST_CHARACTERS || UNUSUAL.test(text)) return false;
  const outline = new Outline();
  let at = endOfMatch(IDLE, text, 0);
  at = Math.max(at, endOfMatch(START, text, at));
  while ((at = endOfMatch(IDLE, text, at)) < text.length) {
    const line = matchAt(LINE, text, at);
    if (!line) return false;
    const [indent, dash, key] = [line[1]?.length ?? 0, line[2]?.length ?? 0, line[3]];
    if (!dash && !key) return false;
    if (dash && !outline.add(indent)) return false;
    if (key && !outline.add(indent + dash, key)) return false;
    outline.awaitsValue = !line[4] && !line[5];
    at += line[0].length;
    if (line[4]) at = lineAfterBlock(text, at - 1, key ? indent + dash : indent);
    if (at < 0) return false;
  }
  return true;
}

/** Where the line after a `|` or `>` scalar starts, or -1. */
function lineAfterBlock(text: string, start: number, column: number): number {
  try {
    const { end } = readBlock(text, start, column);
    return end === text.length ? end : text.lastIndexOf('\n', end - 1) + 1;
  } catch (error) {
    if (error instanceof Malformed) return -1;
    throw error;
  }
}

/** The block collections that are open. */
class Outline {
  /** The last key or dash had nothing after it, so a collection may start. */
  awaitsValue = true;
  readonly #open: Collection[] = [];

  /** Whether there is a place at this column for the key, or without one for an item. */
  add(column: number, key?: string): boolean {
    const open = this.#open;
    // A sequence may line up with the key that it belongs to, so it counts as a little deeper.
    const own = key === undefined ? column + 0.5 : column;
    let last = open.at(-1);
    if (this.awaitsValue && (!last || own > last.column)) {
      last = { column: own, keys: new Set() };
      if (open.push(last) >= LIMITS.builtinDepth) return false;
    }
    for (; last && last.column > own; last = open.at(-1)) open.pop();
    this.awaitsValue = true;
    if (last?.column !== own) return false;
    if (key === undefined) return true;
    if (last.keys.has(key)) return false;
    last.keys.add(key);
    return true;
  }
}
