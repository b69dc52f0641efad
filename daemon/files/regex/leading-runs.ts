import type { Node } from './tree.js';

/**
 * Try a leading `.*` or `\w+` only where such a run starts. The first match can start nowhere
 * else, and trying every position makes `.*\.lock$` take time quadratic in the path's length.
 * Not for a pattern with references, to which the run's text matters.
 */
export function pinLeadingRuns(node: Node): Node {
  switch (node.kind) {
    case 'choice':
      return { ...node, items: node.items.map(pinLeadingRuns) };
    case 'sequence':
      return {
        ...node,
        items: node.items.map((item, index) => (index === 0 ? pinLeadingRuns(item) : item)),
      };
    case 'capture':
      return pinLeadingRuns(node.body);
    case 'repeat':
      if (node.max === 1) return { ...node, body: pinLeadingRuns(node.body) };
      if (node.max !== Infinity || node.body.kind !== 'character') return node;
      return {
        kind: 'sequence',
        items: [{ kind: 'anchor', source: `(?<!${node.body.source})` }, node],
      };
    default:
      return node;
  }
}
