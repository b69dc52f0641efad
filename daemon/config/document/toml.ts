import { ParseError, parseTOML, type AST } from 'toml-eslint-parser';
import { SyntaxFault, type MapNode, type SourceNode } from './node.js';

export function parse(text: string): SourceNode {
  const root = emptyMap([0, text.length]);
  for (const item of parseProgram(text).body[0].body) {
    const [table, pairs] =
      item.type === 'TOMLTable' ? [openTable(root, item), item.body] : [root, [item]];
    for (const pair of pairs) assign(table, pair, text);
  }
  return root;
}

function parseProgram(text: string): AST.TOMLProgram {
  try {
    return parseTOML(text, { tomlVersion: '1.1' });
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw new SyntaxFault(`not valid TOML: ${error.message}.`, error.index);
  }
}

function openTable(root: MapNode, header: AST.TOMLTable): MapNode {
  const { keys } = header.key;
  const last = keys.at(-1) as Key;
  const parent = descend(root, keys.slice(0, -1));
  if (header.kind === 'array') {
    const list = child(parent, last, { kind: 'list', items: [], ...spanOf(header.range) });
    if (list.kind === 'list') list.items.push(emptyMap(header.range));
  }
  return descend(parent, [last]);
}

type Key = AST.TOMLBare | AST.TOMLQuoted;

function assign(table: MapNode, { key, value }: AST.TOMLKeyValue, text: string): void {
  child(descend(table, key.keys.slice(0, -1)), key.keys.at(-1) as Key, convert(value, text));
}

/** The parser has checked that every key names a table, or an array whose last item is one. */
function descend(table: MapNode, keys: Key[]): MapNode {
  return keys.reduce((parent, key) => {
    const node = child(parent, key, emptyMap(key.range));
    return (node.kind === 'list' ? node.items.at(-1) : node) as MapNode;
  }, table);
}

function child(table: MapNode, key: Key, ifAbsent: SourceNode): SourceNode {
  const name = key.type === 'TOMLBare' ? key.name : key.value;
  const entry = table.entries.get(name) ?? { key: spanOf(key.range), node: ifAbsent };
  table.entries.set(name, entry);
  return entry.node;
}

function convert(node: AST.TOMLContentNode, text: string): SourceNode {
  const span = spanOf(node.range);
  if (node.type === 'TOMLArray') {
    return { kind: 'list', items: node.elements.map((item) => convert(item, text)), ...span };
  }
  if (node.type === 'TOMLInlineTable') {
    const table = emptyMap(node.range);
    for (const item of node.body) assign(table, item, text);
    return table;
  }
  if (node.kind === 'string') return { kind: 'scalar', value: node.value, ...span };
  const bare = text.slice(span.start, span.end);
  return { kind: 'scalar', value: node.value instanceof Date ? bare : node.value, bare, ...span };
}

function emptyMap(range: [number, number]): MapNode {
  return { kind: 'map', entries: new Map(), ...spanOf(range) };
}

function spanOf([start, end]: [number, number]): { start: number; end: number } {
  return { start, end };
}
