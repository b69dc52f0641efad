// Gives the verdicts of ruamel.yaml, which check-yaml uses. It departs from the YAML specification
// in many small ways (tabs, `=`, dates, merge keys), so no YAML library could stand in for it.

import { checkDepth, Malformed } from '../syntax.js';
import { Documents, type YamlNode } from './nodes.js';
import { CORE } from './tags.js';
import { implicitType, isScalarType, scalarIdentity } from './values.js';

/** `syntax` only parses; the others also load one document, or each of several. */
export type YamlMode = 'single' | 'multiple' | 'syntax';

const UNPRINTABLE = /[^\t\n -~\x85\xa0-\ufffd]/;

/** `text` has no byte-order mark, and `\n` for every line ending. */
export function checkYaml(text: string, mode: YamlMode): void {
  const at = text.search(UNPRINTABLE);
  if (at >= 0) {
    const code = text.charCodeAt(at).toString(16).toUpperCase().padStart(4, '0');
    throw new Malformed(`the character U+${code} is not allowed`, at);
  }
  let count = 0;
  for (const document of new Documents(text, mode !== 'syntax')) {
    if (mode === 'single' && ++count > 1) {
      const problem = 'expected a single document (--allow-multiple-documents permits more)';
      throw new Malformed(problem, document.at);
    }
    if (mode !== 'syntax') new Loader(document.isOld).load(document.root);
  }
}

/** Finds what loading would object to. It visits each node once, however many aliases name it. */
class Loader {
  readonly #isOld: boolean;
  readonly #pending: YamlNode[] = [];
  readonly #loaded = new Set<YamlNode>();
  /** For each mapping seen, whether merge keys brought it any pairs. */
  readonly #merged = new Map<YamlNode, boolean>();
  readonly #keys = new Map<YamlNode, string>();

  constructor(isOld: boolean) {
    this.#isOld = isOld;
  }

  load(root: YamlNode): void {
    this.#visit(root);
    for (const node of this.#pending) this.#collection(node);
  }

  #visit(node: YamlNode): void {
    const type = this.#typeOf(node);
    if (type === 'str' && node.tag === undefined) return;
    if (isScalarType(type)) this.#scalar(node, type);
    else if (!this.#loaded.has(node)) {
      this.#loaded.add(node);
      this.#pending.push(node);
    }
  }

  #collection(node: YamlNode): void {
    const type = this.#typeOf(node);
    if (type === 'map' || type === 'set') {
      // With anything merged in, ruamel.yaml lets keys repeat.
      if (!this.#mapping(expectKind(node, 'mapping'), 0)) this.#refuseDuplicates(node.items);
    } else if (type === 'seq') {
      for (const item of expectKind(node, 'sequence').items) this.#visit(item);
    } else if (type === 'omap' || type === 'pairs') {
      const items = expectKind(node, 'sequence').items.flatMap((pair) => {
        if (expectKind(pair, 'mapping').items.length === 2) return pair.items;
        throw new Malformed('expected a single key and value', pair.at);
      });
      for (const item of items) this.#visit(item);
      if (type === 'omap') this.#refuseDuplicates(items, false);
    } else if (node.tag === undefined) {
      throw new Malformed(`${node.value} must be quoted here`, node.at);
    } else {
      const tag = node.tag.replace(CORE, '!!');
      throw new Malformed(`unknown tag ${tag} (--unsafe checks only the syntax)`, node.at);
    }
  }

  #mapping(node: YamlNode, depth: number): boolean {
    const known = this.#merged.get(node);
    if (known !== undefined) return known;
    checkDepth(depth);
    this.#merged.set(node, false);
    let merged = false;
    for (let index = 0; index < node.items.length; index += 2) {
      const key = node.items[index] as YamlNode;
      const value = node.items[index + 1] as YamlNode;
      const type = this.#typeOf(key);
      if (type !== 'merge') {
        if (type === 'value') key.tag = `${CORE}str`;
        if (type !== 'str' || key.tag !== undefined) this.#key(key, true);
        this.#visit(value);
        continue;
      }
      if (merged) throw new Malformed('found duplicate merge key "<<"', key.at);
      for (const source of value.kind === 'sequence' ? value.items : [value]) {
        if (source.kind !== 'mapping') throw new Malformed('"<<" can merge only mappings', key.at);
        if (this.#mapping(source, depth + 1) || this.#hasOwnPairs(source)) merged = true;
      }
    }
    this.#merged.set(node, merged);
    return merged;
  }

  #hasOwnPairs({ items }: YamlNode): boolean {
    return items.some((item, index) => index % 2 === 0 && this.#typeOf(item) !== 'merge');
  }

  #refuseDuplicates(items: readonly YamlNode[], allowLists = true): void {
    const seen = new Set<string>();
    for (let index = 0; index < items.length; index += 2) {
      const key = items[index] as YamlNode;
      if (this.#typeOf(key) === 'merge') continue;
      const identity = this.#key(key, allowLists);
      if (seen.has(identity)) throw new Malformed(`found duplicate key "${key.value}"`, key.at);
      seen.add(identity);
    }
  }

  /** The key's identity. A flat list may be a key; Python cannot hash any other collection. */
  #key(node: YamlNode, allowList: boolean): string {
    const type = this.#typeOf(node);
    if (isScalarType(type)) return this.#scalar(node, type);
    if (!allowList || type !== 'seq') {
      if (node.tag !== undefined || node.kind === 'plain') this.#collection(node);
      throw new Malformed('a key cannot be a mapping or a nested list', node.at);
    }
    let identity = this.#keys.get(node);
    if (identity === undefined) {
      const { items } = expectKind(node, 'sequence');
      identity = JSON.stringify(items.map((item) => this.#key(item, false)));
      this.#keys.set(node, identity);
    }
    return identity;
  }

  #scalar(node: YamlNode, type: string): string {
    if (node.kind === 'plain' || node.kind === 'text') {
      return scalarIdentity(type, node.value, node.at, this.#isOld);
    }
    // A mapping may give its scalar form under the key `=`.
    const index = node.items.findIndex((key, at) => at % 2 === 0 && this.#typeOf(key) === 'value');
    const value =
      node.kind === 'mapping' && index >= 0 && type !== 'timestamp' && node.items[index + 1];
    if (value && value.items.length === 0) return this.#scalar(value, type);
    throw new Malformed(`a ${node.kind} cannot be a !!${type}`, node.at);
  }

  /** The name of a core tag, or else the empty string. */
  #typeOf({ kind, tag, value }: YamlNode): string {
    if (tag !== undefined && tag !== '!') return tag.startsWith(CORE) ? tag.slice(CORE.length) : '';
    if (kind === 'mapping') return 'map';
    if (kind === 'sequence') return 'seq';
    return kind === 'plain' || tag === '!' ? implicitType(value, this.#isOld) : 'str';
  }
}

function expectKind(node: YamlNode, kind: 'mapping' | 'sequence'): YamlNode {
  if (node.kind !== kind) throw new Malformed(`expected a ${kind}`, node.at);
  return node;
}
