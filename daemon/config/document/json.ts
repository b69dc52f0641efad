import jsonc, { type Node, type ParseError } from 'jsonc-parser';
import { SyntaxFault, type MapNode, type SourceNode } from './node.js';

/** Comments and trailing commas are accepted. */
export function parse(text: string): SourceNode {
  const errors: ParseError[] = [];
  const root = jsonc.parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (first) {
    const problem = jsonc.printParseErrorCode(first.error).replace(/\B(?=[A-Z])/g, ' ');
    throw new SyntaxFault(`not valid JSON: ${problem.toLowerCase()}.`, first.offset);
  }
  return root ? convert(root, text) : { kind: 'scalar', value: null, start: 0, end: 0 };
}

function convert(node: Node, text: string): SourceNode {
  const span = { start: node.offset, end: node.offset + node.length };
  const children = node.children ?? [];
  if (node.type === 'array') {
    return { kind: 'list', items: children.map((item) => convert(item, text)), ...span };
  }
  if (node.type === 'object') {
    const entries: MapNode['entries'] = new Map();
    for (const property of children) {
      const [key, value] = property.children as [Node, Node];
      entries.set(key.value as string, { key: convert(key, text), node: convert(value, text) });
    }
    return { kind: 'map', entries, ...span };
  }
  const bare = node.type === 'string' ? undefined : text.slice(span.start, span.end);
  return { kind: 'scalar', value: node.value as string | number | boolean | null, bare, ...span };
}
