import type { ScalarNode, SourceNode } from './node.js';

/** The part of JSON Schema that config keys are declared in. */
export interface Shape {
  $id?: string;
  $ref?: string;
  type?: string;
  const?: unknown;
  anyOf?: Shape[];
  not?: Shape;
  items?: Shape;
  properties?: Record<string, Shape>;
  patternProperties?: Record<string, Shape>;
  additionalProperties?: boolean | Shape;
  required?: string[];
  pattern?: string;
  minimum?: number;
  maximum?: number;
  /** What to call a right value in an error, such as `a duration`. */
  expected?: string;
}

const BOOLEAN_WORDS = /^(?:(yes|on|true)|no|off|false)$/i;

/** A scalar as the type that `shape` wants, or undefined if it cannot be one. */
export function scalarAs(node: ScalarNode, shape: Shape): ScalarNode['value'] | undefined {
  const value = convert(node, shape.type);
  if (value === undefined || ('const' in shape && value !== shape.const)) return undefined;
  if (typeof value === 'string' && shape.pattern) {
    return new RegExp(shape.pattern).test(value) ? value : undefined;
  }
  if (typeof value !== 'number') return value;
  return value >= (shape.minimum ?? value) && value <= (shape.maximum ?? value) ? value : undefined;
}

function convert(
  { value, bare }: ScalarNode,
  type: string | undefined,
): ScalarNode['value'] | undefined {
  if (value === null) return type === 'null' ? null : undefined;
  if (type === 'string') return typeof value === 'string' ? value : (bare ?? String(value));
  if (type === 'boolean') {
    const word = BOOLEAN_WORDS.exec(typeof value === 'boolean' ? String(value) : (bare ?? ''));
    return word ? word[1] !== undefined : undefined;
  }
  if (type === 'integer') return Number.isInteger(value) ? value : undefined;
  return type === 'number' && typeof value === 'number' ? value : undefined;
}

/** How well a value suits one of a union's shapes: 0 for not at all, and higher is better. */
export function suitability(node: SourceNode, shape: Shape): number {
  if (shape.anyOf) return Math.max(...shape.anyOf.map((option) => suitability(node, option)));
  if (shape.type === undefined) return shape.not ? 0 : 1;
  if (node.kind === 'list') return shape.type === 'array' ? 2 : 0;
  if (node.kind === 'scalar') {
    if (scalarAs(node, shape) === undefined) return 0;
    // Nearly anything can be read as text, so text is the last resort.
    return shape.type === 'string' && !('const' in shape) ? 1 : 2;
  }
  if (shape.type !== 'object') return 0;
  // A required key with a fixed value, such as `repo: local`, tells maps apart.
  const marks = (shape.required ?? []).flatMap((key) => {
    const [property, entry] = [shape.properties?.[key], node.entries.get(key)];
    if (!property || !wordsOf(property)) return [];
    return entry !== undefined && suitability(entry.node, property) > 0;
  });
  if (marks.includes(false)) return 0;
  return marks.length > 0
    ? 3
    : shape.required?.every((key) => node.entries.has(key)) === false
      ? 1
      : 2;
}

/** The values a shape allows, if they are a fixed set. */
export function wordsOf(shape: Shape): string[] | undefined {
  if ('const' in shape) return [String(shape.const)];
  const options = shape.anyOf?.map(wordsOf);
  return options?.every((words) => words !== undefined) ? options.flat() : undefined;
}

export function describeShape(shape: Shape): string {
  if (shape.expected) return shape.expected;
  if ('const' in shape) return `\`${String(shape.const)}\``;
  if (shape.anyOf) {
    const options = [...new Set(shape.anyOf.map(describeShape))];
    return new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(options);
  }
  const { type = '', minimum, maximum } = shape;
  const upTo = maximum === undefined ? 'up' : `to ${maximum}`;
  return `${TYPE_NAMES[type] ?? type}${minimum === undefined ? '' : ` from ${minimum} ${upTo}`}`;
}

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  boolean: 'true or false',
  integer: 'a whole number',
  number: 'a number',
  array: 'a list',
  object: 'a map',
  null: 'nothing',
};

export function describeNode(node: SourceNode): string {
  if (node.kind !== 'scalar') return `a ${node.kind}`;
  if (node.value === null) return 'nothing';
  const text = node.bare ?? JSON.stringify(node.value);
  return `\`${text.length > 60 ? `${text.slice(0, 57)}...` : text}\``;
}
