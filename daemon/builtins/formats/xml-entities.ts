import { LETTER, NAME_CHAR } from 'xmlchars/xml/1.0/ed4.js';
import { checkDepth, Malformed } from './syntax.js';

/** Regex sources. expat keeps to the names of XML 1.0's fourth edition. */
export const SPACE = '[ \\t\\r\\n]';
export const NAME_TOKEN = `[${NAME_CHAR}]+`;
export const NAME = `[${LETTER}_:][${NAME_CHAR}]*`;
export const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** An entity's replacement text, or else why it has none. */
export type Entity = { text: string } | 'external' | 'unparsed';

type ReferenceSite = 'content' | 'attribute';

const REFERENCE = new RegExp(`&(?:#(\\d+);|#x([\\da-fA-F]+);|(${NAME});)?`, 'g');
const PREDEFINED = new Set(['lt', 'gt', 'amp', 'quot', 'apos']);
// expat's guard against a few entities that expand to gigabytes.
const FREE_EXPANSION = 8 * 1024 * 1024;
const MOST_AMPLIFICATION = 100;

/** Checks references to entities without ever expanding them. */
export class Entities {
  readonly declared = new Map<string, Entity>();
  /** There are declarations that are not read, so an unknown entity may be one of them. */
  incomplete = false;
  readonly #checkContent: (text: string) => void;
  readonly #sizes = new Map<string, number>();
  readonly #open = new Set<string>();
  #expanded = 0;

  constructor(checkContent: (text: string) => void) {
    this.#checkContent = checkContent;
  }

  /** Check each `&` in a run of text that starts at `start`. */
  check(text: string, start: number, site: ReferenceSite): void {
    if (!text.includes('&')) return;
    for (const match of text.matchAll(REFERENCE)) {
      const [, , , name] = match;
      if (name === undefined) characterOf(match, start);
      else if (!PREDEFINED.has(name)) this.#use(name, start + match.index, site);
    }
  }

  #use(name: string, at: number, site: ReferenceSite): void {
    const entity = this.declared.get(name);
    if (entity === undefined && this.incomplete) return;
    if (entity === undefined) throw new Malformed(`undefined entity &${name};`, at);
    if (entity === 'external' && site === 'content') return;
    if (typeof entity === 'string') throw new Malformed(`&${name}; is ${entity}`, at);

    const size = this.#sizes.get(`${site} ${name}`);
    if (size === undefined) this.#checkText(name, entity.text, at, site);
    else this.#expanded += size;
    const total = at + this.#expanded;
    if (this.#open.size === 0 && total >= FREE_EXPANSION && total > at * MOST_AMPLIFICATION) {
      throw new Malformed('entities expand to far more than the size of the file', at);
    }
  }

  #checkText(name: string, text: string, at: number, site: ReferenceSite): void {
    if (this.#open.has(name)) throw new Malformed(`&${name}; refers to itself`, at);
    const before = this.#expanded;
    this.#expanded += text.length;
    checkDepth(this.#open.add(name).size);
    try {
      if (site === 'content') this.#checkContent(text);
      else if (text.includes('<')) throw new Malformed(`&${name}; puts '<' in an attribute`, at);
      else this.check(text, 0, site);
    } catch (error) {
      // The place to show is the reference in the file itself.
      throw error instanceof Malformed ? new Malformed(error.message, at) : error;
    }
    this.#open.delete(name);
    this.#sizes.set(`${site} ${name}`, this.#expanded - before);
  }
}

/** The replacement text for the quoted value of an entity declaration. */
export function replacementText(value: string, start: number): string {
  if (value.includes('%')) throw new Malformed("'%' in the value of an entity", start);
  let text = '';
  let copied = 0;
  for (const match of value.matchAll(REFERENCE)) {
    if (match[3] !== undefined) continue;
    text += value.slice(copied, match.index) + characterOf(match, start);
    copied = match.index + match[0].length;
  }
  return text + value.slice(copied);
}

function characterOf(match: RegExpExecArray, start: number): string {
  const [reference, decimal, hex] = match;
  const at = start + match.index;
  if (reference === '&') throw new Malformed("a bare '&' must be written &amp;", at);
  const code = decimal ? Number(decimal) : Number(`0x${hex}`);
  if (code <= 0x10ffff && !NOT_XML.test(String.fromCodePoint(code))) {
    return String.fromCodePoint(code);
  }
  throw new Malformed(`${reference} is not an XML character`, at);
}
