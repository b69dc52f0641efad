// A parsed Python regex. Flags are already applied; `at` is a place in the source, for messages.

export interface Flags {
  bytes: boolean;
  /** Whether `\w`, `\b` and letter case know ASCII only. */
  ascii: boolean;
  ignoreCase: boolean;
  multiline: boolean;
  dotAll: boolean;
  verbose: boolean;
}

export interface Capture {
  kind: 'capture';
  number: number;
  body: Node;
}

export interface Repeat {
  kind: 'repeat';
  min: number;
  max: number;
  lazy: boolean;
  body: Node;
  at: number;
}

export interface Look {
  kind: 'look';
  behind: boolean;
  negated: boolean;
  body: Node;
  at: number;
}

export interface Reference {
  kind: 'reference';
  group: Capture;
  ignoreCase: boolean;
  at: number;
}

/** `(?(1)yes|no)` */
export interface Condition {
  kind: 'condition';
  group: Capture;
  yes: Node;
  no: Node;
  at: number;
}

export type Node =
  /** JavaScript source that matches one character, or none. */
  | { kind: 'character' | 'anchor'; source: string }
  | { kind: 'sequence' | 'choice'; items: Node[] }
  | { kind: 'atomic'; body: Node; at: number }
  | Capture
  | Repeat
  | Look
  | Reference
  | Condition;

/** The node and everything inside it. */
export function descendants(node: Node): Node[] {
  if ('items' in node) return [node, ...node.items.flatMap(descendants)];
  if ('body' in node) return [node, ...descendants(node.body)];
  if ('yes' in node) return [node, ...descendants(node.yes), ...descendants(node.no)];
  return [node];
}

/** The fewest and the most characters that something matches. */
type Width = readonly [number, number];

// Remembered, because references to groups that hold references would multiply the work.
const widths = new WeakMap<Node, Width>();

export function widthOf(node: Node): Width {
  const width = widths.get(node) ?? measure(node);
  widths.set(node, width);
  return width;
}

export function mayBeEmpty(node: Node): boolean {
  return widthOf(node)[0] === 0;
}

/**
 * Python lets a loop end with one round that matches nothing; JavaScript forbids that round. They
 * reach the same places, but in another order and with other text in their groups.
 */
export function isEmptyLoop(node: Node): node is Repeat {
  return node.kind === 'repeat' && node.max > Math.max(node.min, 1) && mayBeEmpty(node.body);
}

function measure(node: Node): Width {
  switch (node.kind) {
    case 'character':
      return [1, 1];
    case 'anchor':
    case 'look':
      return [0, 0];
    case 'capture':
    case 'atomic':
      return widthOf(node.body);
    case 'reference':
      return widthOf(node.group);
    case 'sequence':
      return node.items.map(widthOf).reduce((a, b) => [a[0] + b[0], a[1] + b[1]], [0, 0]);
    case 'choice':
      return node.items.map(widthOf).reduce(either);
    case 'condition':
      return either(widthOf(node.yes), widthOf(node.no));
    case 'repeat': {
      const [fewest, most] = widthOf(node.body);
      return [fewest * node.min, most === 0 || node.max === 0 ? 0 : most * node.max];
    }
  }
}

function either(a: Width, b: Width): Width {
  return [Math.min(a[0], b[0]), Math.max(a[1], b[1])];
}
