// Whether XML is well formed, as expat judges it for Python: no namespaces, nothing external read.

import { endOfMatch, Malformed, matchAt } from './syntax.js';
import { Doctype, MISCELLANY } from './xml-doctype.js';
import { Entities, NAME, NOT_XML, SPACE as S } from './xml-entities.js';

const field = (name: string, value: string): string =>
  `${S}+${name}${S}*=${S}*(?:"${value}"|'${value}')`;
const DECLARATION = new RegExp(
  `<\\?xml${field('version', '[\\w.-]*')}(?:${field('encoding', '[A-Za-z][\\w.-]*')})?` +
    `(${field('standalone', '(?:yes|no)')})?${S}*\\?>`,
  'y',
);
const TAG_START = new RegExp(`<${NAME}`, 'y');
const ATTRIBUTE = new RegExp(`${S}+(${NAME})${S}*=${S}*("[^<"]*"|'[^<']*')`, 'y');
const TAG_END = new RegExp(`${S}*/?>`, 'y');
const CLOSING_TAG = new RegExp(`</(${NAME})${S}*>`, 'y');
const CDATA = /<!\[CDATA\[[^]*?\]\]>/y;

export function checkXml(text: string): void {
  const stray = text.search(NOT_XML);
  if (stray >= 0) throw new Malformed('this character is not allowed in XML', stray);

  const entities: Entities = new Entities((inner) => readContent(inner, 0, entities, false));
  const [declaration = '', standalone] = matchAt(DECLARATION, text, 0) ?? [];
  let at = skipMiscellany(text, declaration.length);
  if (text.startsWith('<!DOCTYPE', at)) {
    const doctype = new Doctype(entities, standalone?.includes('yes') ?? false);
    at = skipMiscellany(text, doctype.read(text, at));
  }
  if (at === text.length) throw new Malformed('no element found', at);
  if (endOfMatch(TAG_START, text, at) < 0) {
    const isDeclaration = text.startsWith('<?xml', at);
    throw new Malformed(isDeclaration ? 'misplaced or malformed <?xml' : 'expected an element', at);
  }
  at = skipMiscellany(text, readContent(text, at, entities, true));
  if (at < text.length) throw new Malformed('junk after document element', at);
}

function skipMiscellany(text: string, at: number): number {
  for (let end; (end = endOfMatch(MISCELLANY, text, at)) >= 0;) at = end;
  return at;
}

/** Reads the root element, or else all of an entity's text. Gives the index after it. */
function readContent(text: string, at: number, entities: Entities, isRoot: boolean): number {
  const open: string[] = [];
  while (at < text.length) {
    const start = at;
    if (text[at] !== '<') {
      at = text.indexOf('<', at);
      if (at < 0) at = text.length;
      const run = text.slice(start, at);
      const marker = run.indexOf(']]>');
      if (marker >= 0) throw new Malformed("']]>' is not allowed in text", start + marker);
      entities.check(run, start, 'content');
    } else if (text[at + 1] === '/') {
      const match = matchAt(CLOSING_TAG, text, at);
      const expected = open.pop();
      if (!match || match[1] !== expected) {
        throw new Malformed(`mismatched tag${expected ? `: expected </${expected}>` : ''}`, at);
      }
      at += match[0].length;
    } else if ((at = endOfMatch(TAG_START, text, start)) >= 0) {
      const name = text.slice(start + 1, at);
      at = readAttributes(text, at, entities);
      if (text[at - 2] !== '/') open.push(name);
    } else {
      at = endOfMatch(text[start + 2] === '[' ? CDATA : MISCELLANY, text, start);
      if (at < 0) throw new Malformed("not well-formed: '<' starts no valid markup", start);
    }
    if (isRoot && open.length === 0) return at;
  }
  if (open.length > 0) throw new Malformed(`<${open.at(-1)}> is never closed`, at);
  return at;
}

function readAttributes(text: string, at: number, entities: Entities): number {
  const seen = new Set<string>();
  for (let match; (match = matchAt(ATTRIBUTE, text, at));) {
    const [whole, name = '', value = ''] = match;
    if (seen.has(name)) {
      throw new Malformed(`duplicate attribute ${name}`, at + whole.indexOf(name));
    }
    seen.add(name);
    at += whole.length;
    entities.check(value, at - value.length, 'attribute');
  }
  const end = endOfMatch(TAG_END, text, at);
  if (end < 0) {
    throw new Malformed('not well-formed: expected an attribute or the end of the tag', at);
  }
  return end;
}
