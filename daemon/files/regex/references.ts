// Back-references differ in three ways. To a group that took no part, Python's fail and
// JavaScript's match nothing. Python keeps a group's text from one round of a loop to the next,
// and JavaScript forgets it. And they ignore letter case by different rules.
import type { Scanner } from '../scanner.js';
import { casedCharacters } from './case-folding.js';
import {
  type Capture,
  type Condition,
  descendants,
  isEmptyLoop,
  mayBeEmpty,
  type Node,
  type Reference,
} from './tree.js';

export interface ReferencePlan {
  /** The groups that something refers to. */
  captured: ReadonlySet<Capture>;
  /** The references and conditions whose group may have taken no part. */
  uncertain: ReadonlySet<Node>;
  needsIgnoreCase: boolean;
}

const REMEDY = 'Write the cases as alternatives, without the reference.';

/** Work out how to write each reference, and refuse those that JavaScript cannot follow. */
export function planReferences(tree: Node, scanner: Scanner, bytes: boolean): ReferencePlan {
  const nodes = descendants(tree);
  const uses = nodes.filter((node) => 'group' in node);
  const captured = new Set(uses.map((use) => use.group));
  if (captured.size === 0) return { captured, uncertain: new Set(), needsIgnoreCase: false };

  const loop = nodes.find(isEmptyLoop);
  if (loop) {
    scanner.unsupported(
      'a repeat of something that may be empty, in a pattern with a group reference',
      loop.at,
      'Make the repeated part match at least one character.',
    );
  }
  const uncertain = findUncertain(tree, scanner);
  return { captured, uncertain, needsIgnoreCase: needsIgnoreCase(nodes, scanner, bytes) };
}

function findUncertain(tree: Node, scanner: Scanner): Set<Node> {
  const uncertain = new Set<Node>();
  // Groups that may hold text from an earlier round of a loop.
  let carried = new Set<Node>();

  /** Given the groups that are sure to be set before `node`, those that are after it. */
  function follow(node: Node, before: readonly Node[]): readonly Node[] {
    switch (node.kind) {
      case 'character':
      case 'anchor':
        return before;
      case 'sequence':
        return node.items.reduce((set, item) => follow(item, set), before);
      case 'choice':
        return node.items.map((item) => follow(item, before)).reduce(common);
      case 'capture':
        return [...follow(node.body, before), node];
      case 'atomic':
        return follow(node.body, before);
      case 'look': {
        const after = follow(node.body, before);
        return node.negated ? before : after;
      }
      case 'repeat': {
        const inside = node.max > 1 ? descendants(node.body) : [];
        const outer = carried;
        carried = new Set([...outer, ...inside]);
        const after = follow(node.body, before);
        // A group that every round sets holds the last round's text in both languages.
        for (const group of after) if (!outer.has(group)) carried.delete(group);
        return node.min > 0 ? after : before;
      }
      case 'reference':
        check(node, before);
        return before;
      case 'condition':
        check(node, before);
        return common(follow(node.yes, before), follow(node.no, before));
    }
  }

  function check(use: Reference | Condition, set: readonly Node[]): void {
    if (set.includes(use.group)) return;
    if (carried.has(use.group)) {
      scanner.unsupported('a reference to a group that a repeat may pass over', use.at, REMEDY);
    }
    // JavaScript cannot tell a group that is empty from one that is not set.
    if (mayBeEmpty(use.group)) {
      scanner.unsupported('a reference to a group that may be empty or left out', use.at, REMEDY);
    }
    uncertain.add(use);
  }

  follow(tree, []);
  return uncertain;
}

function common(a: readonly Node[], b: readonly Node[]): readonly Node[] {
  return a.filter((group) => b.includes(group));
}

/**
 * Only the `i` flag makes a reference ignore case. It serves when the groups hold ASCII alone, on
 * which the two languages agree, and when it changes nothing else in the pattern.
 */
function needsIgnoreCase(nodes: Node[], scanner: Scanner, bytes: boolean): boolean {
  const references = nodes.filter((node) => node.kind === 'reference');
  if (!references.some((reference) => reference.ignoreCase)) return false;

  const letters = casedCharacters('unicode')
    .filter((code) => !bytes || code <= 0xff)
    .map((code) => String.fromCodePoint(code))
    .join('');
  const lettersOf = (node: Node, flag = ''): string =>
    node.kind === 'character'
      ? (letters.match(new RegExp(node.source, `g${flag}${bytes ? '' : 'u'}`))?.join('') ?? '')
      : '';
  const lettersIn = ({ group }: Reference): string =>
    descendants(group)
      .map((node) => (node.kind === 'reference' ? lettersIn(node) : lettersOf(node)))
      .join('');

  const lettered = references.filter((reference) => lettersIn(reference) !== '');
  const folding = lettered.find((reference) => reference.ignoreCase);
  if (!folding) return false;
  const faithful =
    bytes &&
    lettered.every((reference) => reference.ignoreCase && /^\w*$/.test(lettersIn(reference))) &&
    nodes.every((node) => lettersOf(node) === lettersOf(node, 'i'));
  if (!faithful) {
    const remedy = 'Make the reference match case, as in (?-i:\\1).';
    scanner.unsupported('a group reference that ignores letter case', folding.at, remedy);
  }
  return true;
}
