import { UnsupportedInput } from '../input-file.js';
import { checkDepth, endOfMatch, Malformed, matchAt, sticky } from './syntax.js';
import {
  NAME,
  NAME_TOKEN,
  replacementText,
  SPACE as S,
  type Entities,
  type Entity,
} from './xml-entities.js';

const QUOTED = `(?:"[^"]*"|'[^']*')`;
const PUBLIC_CHARS = String.raw`-a-zA-Z\d \r\n()+,./:=?;!*#@$_%`;
const PUBLIC = `PUBLIC${S}+(?:"[${PUBLIC_CHARS}']*"|'[${PUBLIC_CHARS}]*')`;
const EXTERNAL = `(?:SYSTEM|${PUBLIC})${S}+${QUOTED}`;
const choice = (item: string): string => `\\(${S}*${item}(?:${S}*\\|${S}*${item})*${S}*\\)`;
const ATTRIBUTE_TYPE = `CDATA|ID(?:REFS?)?|ENTIT(?:Y|IES)|NMTOKENS?|NOTATION${S}+${choice(NAME)}|${choice(NAME_TOKEN)}`;

/** A comment, a processing instruction or white space: what may stand anywhere. */
export const MISCELLANY = sticky(
  `${S}+|<!--[^-]*(?:-[^-]+)*-->|<\\?(?![xX][mM][lL](?:${S}|\\?))${NAME}(?:${S}[^]*?)?\\?>`,
);
const START = sticky(`<!DOCTYPE${S}+${NAME}(${S}+${EXTERNAL})?${S}*(\\[)?`);
const CLOSE = sticky(`${S}*>`);
const ENTITY = sticky(
  `<!ENTITY${S}+(%${S}+)?(${NAME})${S}+(?:(${QUOTED})|${EXTERNAL}(${S}+NDATA${S}+${NAME})?)${S}*>`,
);
const NOTATION = sticky(`<!NOTATION${S}+${NAME}${S}+(?:${EXTERNAL}|${PUBLIC})${S}*>`);
const ELEMENT = sticky(`<!ELEMENT${S}+${NAME}${S}([^>]*)>`);
const ATTLIST = sticky(`<!ATTLIST${S}+${NAME}`);
const ATTRIBUTE = sticky(
  `${S}+${NAME}${S}+(?:${ATTRIBUTE_TYPE})${S}+(?:#REQUIRED|#IMPLIED|(?:#FIXED${S}+)?(${QUOTED}))`,
);
const PARAMETER = sticky(`%(${NAME});`);
const ANY_NAME = new RegExp(NAME, 'g');

/** Checks a document type declaration, and tells `entities` what it declares. */
export class Doctype {
  readonly #entities: Entities;
  readonly #standalone: boolean;
  readonly #parameters = new Map<string, Entity>();
  /** False after a parameter entity that is not read, which could override what follows. */
  #heeded = true;

  constructor(entities: Entities, standalone: boolean) {
    this.#entities = entities;
    this.#standalone = standalone;
  }

  /** Gives the index after it. */
  read(text: string, start: number): number {
    const match = matchAt(START, text, start);
    if (!match) throw new Malformed('malformed DOCTYPE', start);
    if (match[1] && !this.#standalone) this.#entities.incomplete = true;
    let at = start + match[0].length;
    if (match[2]) {
      while (text[at] !== ']') at = this.#declaration(text, at);
      at++;
    }
    return close(text, at);
  }

  #declaration(text: string, at: number): number {
    let match = matchAt(MISCELLANY, text, at) ?? matchAt(NOTATION, text, at);
    if (match) return at + match[0].length;
    if ((match = matchAt(ATTLIST, text, at))) return this.#attributes(text, at + match[0].length);
    if ((match = matchAt(ENTITY, text, at))) this.#entity(match, at);
    else if ((match = matchAt(PARAMETER, text, at))) this.#include(match[1] as string, at);
    else if (!(match = matchAt(ELEMENT, text, at)) || !isContentModel(match[1] as string)) {
      throw new Malformed('malformed declaration in the DOCTYPE', at);
    }
    return at + match[0].length;
  }

  #attributes(text: string, at: number): number {
    for (let match; (match = matchAt(ATTRIBUTE, text, at)); at += match[0].length) {
      const [, value] = match;
      if (!value || !this.#heeded) continue;
      if (value.includes('<')) throw new Malformed("'<' in an attribute's default", at);
      this.#entities.check(value, at, 'attribute');
    }
    return close(text, at);
  }

  #entity([, isParameter, name = '', quoted, notation]: RegExpExecArray, at: number): void {
    if (isParameter && notation) throw new Malformed('a parameter entity cannot have NDATA', at);
    if (!this.#heeded) return;
    const external = notation ? 'unparsed' : 'external';
    const entity = quoted ? { text: replacementText(quoted.slice(1, -1), at) } : external;
    const known = isParameter ? this.#parameters : this.#entities.declared;
    if (!known.has(name)) known.set(name, entity);
  }

  #include(name: string, at: number): void {
    if (this.#standalone) return;
    this.#entities.incomplete = true;
    const entity = this.#parameters.get(name);
    if (typeof entity !== 'object') return void (this.#heeded = false);
    if (entity.text.includes('%')) throw new UnsupportedInput('it nests parameter entities');
    try {
      for (let inner = 0; inner < entity.text.length;) {
        inner = this.#declaration(entity.text, inner);
      }
    } catch (error) {
      // expat lets some broken replacement texts pass, depending on its version.
      if (!(error instanceof Malformed)) throw error;
      throw new UnsupportedInput(`%${name}; at character ${at} does not hold whole declarations`);
    }
    // Its declarations have been made: a second use adds nothing.
    entity.text = '';
  }
}

function close(text: string, at: number): number {
  const end = endOfMatch(CLOSE, text, at);
  if (end < 0) throw new Malformed("expected '>'", at);
  return end;
}

/** Whether this is what may follow the name in `<!ELEMENT`. */
function isContentModel(source: string): boolean {
  if (/^[ \t\r\n]*(EMPTY|ANY)[ \t\r\n]*$/.test(source)) return true;
  if (/[ \t\r\n][?*+]/.test(source)) return false;
  let model = source.replace(ANY_NAME, (name, at: number) =>
    name === 'PCDATA' && source[at - 1] === '#' ? 'P' : 'n',
  );
  model = model.replace(/[ \t\r\n]/g, '');
  if (/^\(#P(\)|(\|n)*\)\*)$/.test(model)) return true;
  if (!model.startsWith('(')) return false;
  // Each innermost group counts as one name, until only the outermost is left.
  for (let depth = 1, before = ''; model !== before; checkDepth(depth++)) {
    before = model;
    model = model.replace(/\(n[?*+]?(?:(?:,n[?*+]?)*|(?:\|n[?*+]?)*)\)/g, 'n');
  }
  return /^n[?*+]?$/.test(model);
}
