import { LIMITS } from '../../system/limits.js';

/** A parsed value that remembers where it was written. Offsets are into the decoded text. */
export type SourceNode = ScalarNode | ListNode | MapNode;

interface Span {
  start: number;
  end: number;
}

export interface ScalarNode extends Span {
  kind: 'scalar';
  value: string | number | boolean | null;
  /** As written, if without quotes: `1.10` is also a text, and `yes` also a boolean. */
  bare?: string;
}

export interface ListNode extends Span {
  kind: 'list';
  items: SourceNode[];
}

export interface MapNode extends Span {
  kind: 'map';
  entries: Map<string, { key: Span; node: SourceNode }>;
}

/** A fault at an offset, from code that does not know the file's name. */
export class SyntaxFault extends Error {
  readonly offset: number;
  readonly remedy: string | undefined;

  constructor(message: string, offset: number, remedy?: string) {
    super(message);
    this.offset = offset;
    this.remedy = remedy;
  }
}

export function tooDeep(offset: number): SyntaxFault {
  return new SyntaxFault(
    `values are nested more than ${LIMITS.configDepth} deep.`,
    offset,
    'Look for brackets that are never closed, or flatten the config.',
  );
}

/** Refuses a tree that is too large or too deep once shared nodes (YAML aliases) are expanded. */
export function enforceLimits(root: SourceNode): void {
  let count = 0;
  const visit = (node: SourceNode, depth: number): void => {
    if (depth > LIMITS.configDepth) throw tooDeep(node.start);
    if (++count > LIMITS.configNodes) throw tooLarge(node.start);
    if (node.kind === 'list') for (const item of node.items) visit(item, depth + 1);
    if (node.kind === 'map') {
      for (const entry of node.entries.values()) visit(entry.node, depth + 1);
    }
  };
  visit(root, 0);
}

export function tooLarge(offset: number): SyntaxFault {
  return new SyntaxFault(
    `the file holds more than ${LIMITS.configNodes} values once its aliases are expanded.`,
    offset,
    'Look for aliases of values that hold aliases themselves.',
  );
}

export function valueOf(node: SourceNode): unknown {
  if (node.kind === 'scalar') return node.value;
  if (node.kind === 'list') return node.items.map(valueOf);
  return Object.fromEntries([...node.entries].map(([key, entry]) => [key, valueOf(entry.node)]));
}
