import { isAlias, isMap, isScalar, isSeq, parseDocument, type ParsedNode } from 'yaml';
import { LIMITS } from '../../system/limits.js';
import { SyntaxFault, tooDeep, tooLarge, type MapNode, type SourceNode } from './node.js';

const REMEDIES: Record<string, string> = {
  BAD_DQ_ESCAPE: 'Use single quotes, in which a backslash is an ordinary character.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and quote any value that contains `: `.',
  MULTIPLE_DOCS: 'Remove the `---` line that starts the second document.',
};

export function parse(text: string): SourceNode {
  // A repeated key is legal to PyYAML, and the last one wins.
  const document = parseDocument(text, { merge: true, uniqueKeys: false, prettyErrors: false });
  const [error] = document.errors;
  if (error?.code === 'RESOURCE_EXHAUSTION') throw tooDeep(error.pos[0]);
  if (error) {
    const problem = error.code === 'MULTIPLE_DOCS' ? 'a second document' : error.message;
    const line = text.slice(text.lastIndexOf('\n', error.pos[0]) + 1);
    const remedy = /^ *\*\./.test(line)
      ? 'Put quotes around a glob that starts with `*`.'
      : REMEDIES[error.code];
    throw new SyntaxFault(`not valid YAML: ${problem}.`, error.pos[0], remedy);
  }
  return new Converter().convert(document.contents, 0, 0);
}

class Converter {
  readonly #anchors = new Map<string, SourceNode>();
  #merged = 0;

  convert(node: ParsedNode | null, offset: number, depth: number): SourceNode {
    if (!node) return { kind: 'scalar', value: null, start: offset, end: offset };
    const [start, end] = node.range;
    if (depth > LIMITS.configDepth) throw tooDeep(start);
    if (isAlias(node)) {
      const target = this.#anchors.get(node.source);
      if (target) return target;
      throw new SyntaxFault(
        `the alias \`*${node.source}\` has no anchor before it.`,
        start,
        'Put the value in quotes if the `*` is part of it.',
      );
    }
    let result: SourceNode;
    if (isSeq(node)) {
      const items = node.items.map((item) => this.convert(item, start, depth + 1));
      result = { kind: 'list', items, start, end };
    } else if (isMap(node)) {
      result = { kind: 'map', entries: new Map(), start, end };
      for (const { key, value } of node.items) {
        const name = this.convert(key, start, depth + 1);
        const child = this.convert(value, name.end, depth + 1);
        if (isScalar(key) && key.type === 'PLAIN' && key.source === '<<') {
          this.#merge(result, child);
        } else result.entries.set(keyText(name), { key: name, node: child });
      }
    } else {
      const { value, source, type, tag } = node;
      const simple = value === null || typeof value === 'number' || typeof value === 'boolean';
      const bare = type === 'PLAIN' && !tag ? source : undefined;
      result = { kind: 'scalar', value: simple ? value : source, bare, start, end };
    }
    if (node.anchor) this.#anchors.set(node.anchor, result);
    return result;
  }

  #merge(target: MapNode, sources: SourceNode): void {
    for (const source of sources.kind === 'list' ? sources.items : [sources]) {
      if (source.kind !== 'map') {
        throw new SyntaxFault('`<<` merges only maps.', target.start, 'Give it an alias of a map.');
      }
      this.#merged += source.entries.size + 1;
      if (this.#merged > LIMITS.configNodes) throw tooLarge(target.start);
      for (const [key, entry] of source.entries) {
        if (!target.entries.has(key)) target.entries.set(key, entry);
      }
    }
  }
}

function keyText(key: SourceNode): string {
  if (key.kind === 'scalar') return key.bare ?? String(key.value);
  throw new SyntaxFault(
    'a list or map stands where a key should be.',
    key.start,
    'Put quotes around a value that starts with `{` or `[`.',
  );
}
