import type { Scanner } from '../scanner.js';
import type { ReferencePlan } from './references.js';
import {
  type Capture,
  descendants,
  isEmptyLoop,
  type Look,
  mayBeEmpty,
  type Node,
  type Repeat,
  widthOf,
} from './tree.js';

interface Context {
  scanner: Scanner;
  plan: ReferencePlan;
  bytes: boolean;
}

type Emitter = Context & { atomicGroups: number };

/** The tree as the source of a JavaScript regex. */
export function emit(tree: Node, context: Context): string {
  const source = sourceOf(tree, { ...context, atomicGroups: 0 });
  // V8 also tries a match between the halves of a surrogate pair, where only an empty one can be.
  const maySplitPair = !context.bytes && mayBeEmpty(tree);
  return maySplitPair ? `(?:^|(?<=[\\s\\S]))${source}` : source;
}

function sourceOf(node: Node, emitter: Emitter): string {
  const of = (child: Node): string => sourceOf(child, emitter);
  switch (node.kind) {
    case 'character':
    case 'anchor':
      return node.source;
    case 'sequence':
      return node.items.map(of).join('');
    case 'choice': {
      const branches = node.items.map(of).join('|');
      return node.items.length > 1 ? `(?:${branches})` : branches;
    }
    case 'capture':
      return emitter.plan.captured.has(node)
        ? `(?<g${node.number}>${of(node.body)})`
        : of(node.body);
    case 'repeat':
      return repeatSource(node, of(node.body));
    case 'look':
      return lookSource(node, emitter);
    case 'atomic':
      return atomicSource(node.body, emitter);
    case 'reference': {
      const guard = emitter.plan.uncertain.has(node) ? `(?=${isSet(node.group)})` : '';
      return guard + textOf(node.group);
    }
    case 'condition': {
      const test = emitter.plan.uncertain.has(node) ? isSet(node.group) : '';
      return `(?:(?=${test})${of(node.yes)}|(?!${test})${of(node.no)})`;
    }
  }
}

function repeatSource({ min, max, lazy, body }: Repeat, source: string): string {
  // JavaScript's `?` would turn down an empty match and look for a longer one.
  if (min === 0 && max === 1 && mayBeEmpty(body)) return lazy ? `(?:|${source})` : `(?:${source}|)`;
  const atom = body.kind === 'character' ? source : `(?:${source})`;
  return `${atom}{${min},${max === Infinity ? '' : max}}${lazy ? '?' : ''}`;
}

function lookSource({ behind, negated, body, at }: Look, emitter: Emitter): string {
  const open = `(?${behind ? '<' : ''}${negated ? '!' : '='}`;
  const source = sourceOf(body, emitter);
  const orderMatters = (node: Node): boolean =>
    node.kind === 'atomic' ||
    'group' in node ||
    (node.kind === 'capture' && emitter.plan.captured.has(node));
  if (!behind || !descendants(body).some(orderMatters)) return `${open}${source})`;

  // JavaScript reads a look-behind from right to left. Python steps back and reads forwards.
  const [fewest, most] = widthOf(body);
  if (fewest !== most) emitter.scanner.invalid('this look-behind must have a fixed width', at);
  return `${open}(?=${source})[\\s\\S]{${most}})`;
}

/** A look-ahead keeps only its first match, and a reference then consumes that. */
function atomicSource(body: Node, emitter: Emitter): string {
  const loop = descendants(body).find(isEmptyLoop);
  if (loop) {
    emitter.scanner.unsupported(
      'an atomic or possessive repeat of something that may be empty',
      loop.at,
      'Make the repeated part match at least one character.',
    );
  }
  const name = `a${++emitter.atomicGroups}`;
  return `(?=(?<${name}>${sourceOf(body, emitter)}))\\k<${name}>`;
}

function textOf(group: Capture): string {
  return `\\k<g${group.number}>`;
}

/** A group that is not set matches everywhere. One that holds text stops matching somewhere. */
function isSet(group: Capture): string {
  return `${textOf(group)}*(?!${textOf(group)})`;
}
