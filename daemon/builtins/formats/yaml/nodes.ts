import { checkDepth, Malformed } from '../syntax.js';
import { expandTag, readDirectives, type Handles } from './tags.js';
import type { Kind, Token } from './token.js';
import { Tokens } from './scanner.js';

export interface YamlNode {
  kind: 'plain' | 'text' | 'sequence' | 'mapping';
  at: number;
  tag: string | undefined;
  value: string;
  /** For a mapping, keys and values in turn. An alias is the very node that it names. */
  items: YamlNode[];
}

export interface YamlDocument {
  root: YamlNode;
  at: number;
  /** YAML 1.1 applies. */
  isOld: boolean;
}

const NO_ITEMS: YamlNode[] = [];
const NAMES: Partial<Record<Kind, string>> = {
  plain: 'a value',
  text: 'a value',
  mapping: 'a key at another indentation',
  sequence: 'a list item at another indentation',
  '?': 'a key',
  dedent: 'a line that is indented less',
  end: 'the end of the file',
};

/** Parses a YAML stream one document at a time. */
export class Documents {
  readonly #text: string;
  readonly #tokens: Tokens;
  readonly #resolveAliases: boolean;
  readonly #anchors = new Map<string, YamlNode>();
  #handles: Handles = new Map();
  #depth = 0;

  constructor(text: string, resolveAliases: boolean) {
    this.#text = text;
    this.#tokens = new Tokens(text);
    this.#resolveAliases = resolveAliases;
  }

  *[Symbol.iterator](): Generator<YamlDocument> {
    const tokens = this.#tokens;
    for (let mayBeBare = true; ;) {
      const isBare = mayBeBare && !this.#sees('directive', '---', 'end');
      while (!isBare && this.#take('...'));
      if (this.#sees('end')) return;

      const { at } = tokens.peek();
      const directives: Token[] = [];
      while (this.#sees('directive')) directives.push(tokens.next());
      if (!isBare) this.#expect('---', "'---' to start another document");
      const { isOld } = tokens;
      this.#handles = readDirectives(directives, isOld);
      this.#anchors.clear();
      const isEmpty = !isBare && this.#sees('directive', '---', '...', 'end');
      yield { root: isEmpty ? this.#nothing() : this.#node('block'), at, isOld };
      mayBeBare = this.#takeDocumentEnd() && !tokens.isOld;
    }
  }

  #takeDocumentEnd(): boolean {
    if (!this.#sees('...')) return false;
    const { at } = this.#tokens.next();
    const following = this.#tokens.peek();
    if (following.kind !== 'end' && !this.#text.slice(at, following.at).includes('\n')) {
      throw new Malformed("only a comment may follow '...' on its line", following.at);
    }
    return true;
  }

  /** As a `member` of a block mapping, a sequence needs no indentation of its own. */
  #node(place: 'block' | 'member' | 'flow'): YamlNode {
    const tokens = this.#tokens;
    let token = tokens.peek();
    if (token.kind === 'alias') return this.#alias(tokens.next());

    const node = this.#nothing();
    let isAnchored = false;
    for (; ; token = tokens.peek()) {
      if (token.kind === 'anchor' && !isAnchored) {
        this.#anchors.set(token.value, node);
        isAnchored = true;
      } else if (token.kind === 'tag' && node.tag === undefined) {
        node.tag = expandTag(token, this.#handles, tokens.isOld);
      } else break;
      tokens.next();
    }

    const { kind } = token;
    if (kind === 'plain' || kind === 'text') {
      node.kind = kind;
      node.value = tokens.next().value;
    } else if (kind === '[' || kind === '{' || kind === 'mapping' || kind === 'sequence') {
      tokens.next();
      this.#collection(node, kind);
    } else if (kind === '-' && place === 'member') {
      this.#collection(node, kind);
    } else if (!isAnchored && node.tag === undefined) {
      this.#refuse('a value');
    }
    return node;
  }

  #collection(node: YamlNode, opener: Kind): void {
    checkDepth(++this.#depth);
    node.kind = opener === '{' || opener === 'mapping' ? 'mapping' : 'sequence';
    const items: YamlNode[] = (node.items = []);
    if (opener === '[' || opener === '{') {
      const closer = opener === '[' ? ']' : '}';
      while (!this.#sees(closer)) {
        if (opener === '{') items.push(...this.#flowMember());
        else items.push(this.#flowItem());
        if (!this.#take(',')) break;
      }
      this.#expect(closer, `',' or '${closer}'`);
    } else if (opener === 'mapping') {
      while (this.#take('?') || (this.#sees(':') && !this.#tokens.isOld)) {
        items.push(this.#member(), this.#take(':') ? this.#member() : this.#nothing());
      }
      this.#expect('dedent', 'a key');
    } else {
      while (this.#take('-')) {
        const isEmpty = this.#sees('-', 'dedent') || (opener === '-' && this.#sees('?', ':'));
        items.push(isEmpty ? this.#nothing() : this.#node('block'));
      }
      if (opener === 'sequence') this.#expect('dedent', "'-'");
    }
    this.#depth--;
  }

  #member(): YamlNode {
    return this.#sees('?', ':', 'dedent') ? this.#nothing() : this.#node('member');
  }

  #flowItem(): YamlNode {
    const { at } = this.#tokens.peek();
    if (!this.#take('?')) return this.#node('flow');
    return { kind: 'mapping', at, tag: undefined, value: '', items: this.#flowPair(']') };
  }

  #flowMember(): YamlNode[] {
    if (this.#take('?') || (this.#sees(':') && !this.#tokens.isOld)) return this.#flowPair('}');
    return [this.#node('flow'), this.#nothing()];
  }

  #flowPair(closer: Kind): YamlNode[] {
    const key = this.#sees(':', ',', closer) ? this.#nothing() : this.#node('flow');
    const hasValue = this.#take(':') && !this.#sees(',', closer);
    return [key, hasValue ? this.#node('flow') : this.#nothing()];
  }

  #alias({ value, at }: Token): YamlNode {
    const node = this.#anchors.get(value);
    if (!node && this.#resolveAliases) throw new Malformed(`found undefined alias *${value}`, at);
    return node ?? this.#nothing();
  }

  #nothing(): YamlNode {
    return {
      kind: 'plain',
      at: this.#tokens.peek().at,
      tag: undefined,
      value: '',
      items: NO_ITEMS,
    };
  }

  #sees(...kinds: Kind[]): boolean {
    return kinds.includes(this.#tokens.peek().kind);
  }

  #take(kind: Kind): boolean {
    return this.#tokens.peek().kind === kind && Boolean(this.#tokens.next());
  }

  #expect(kind: Kind, what: string): void {
    if (!this.#take(kind)) this.#refuse(what);
  }

  #refuse(what: string): never {
    const { kind, at } = this.#tokens.peek();
    const found = NAMES[kind] ?? (/^\w/.test(kind) ? `this ${kind}` : `'${kind}'`);
    throw new Malformed(`expected ${what}, but found ${found}`, at);
  }
}
