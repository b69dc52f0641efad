import type { Static, TSchema } from '@sinclair/typebox';
import { didYouMean } from '../../system/suggest.js';
import type { MapNode, SourceNode } from './node.js';
import type { ConfigError, Place } from './place.js';
import {
  describeNode,
  describeShape,
  scalarAs,
  suitability,
  wordsOf,
  type Shape,
} from './shape.js';

export type Warn = (message: string) => void;

/**
 * The value at `place`, as `schema` declares it, or an error that names file, line, key and fix.
 * An optional key with no value counts as absent, and an empty file as an empty map. An unknown
 * key is an error where `additionalProperties` is false, is kept where that is set, and is
 * otherwise dropped with a warning. Keys that start with `x-` or `.` only hold YAML anchors.
 */
export function check<Schema extends TSchema>(
  place: Place,
  schema: Schema,
  warn: Warn,
): Static<Schema> {
  return checkValue(place, schema as Shape, { warn, named: new Map() });
}

interface Checking {
  warn: Warn;
  /** Recursive shapes, by id. */
  named: Map<string, Shape>;
}

const EMPTY: MapNode = { kind: 'map', entries: new Map(), start: 0, end: 0 };

function checkValue(place: Place, declared: Shape, checking: Checking): unknown {
  if (declared.$id) checking.named.set(declared.$id, declared);
  const shape = checking.named.get(declared.$ref ?? '') ?? declared;
  const node = isEmpty(place.node) && shape.type === 'object' ? EMPTY : (place.node ?? EMPTY);
  if (shape.not) throw place.error('this key is not allowed here.', 'Remove it.');
  if (shape.anyOf) return checkValue(place, choose(place, node, shape), checking);
  if (shape.type === undefined) return place.value;
  if (node.kind === 'map' && shape.type === 'object') return checkMap(place, node, shape, checking);
  if (node.kind === 'list' && shape.type === 'array') {
    return node.items.map((_, index) => checkValue(place.at(index), shape.items ?? {}, checking));
  }
  const value = node.kind === 'scalar' ? scalarAs(node, shape) : undefined;
  if (value === undefined) throw mismatch(place, node, shape);
  return value;
}

function isEmpty(node: SourceNode | undefined): boolean {
  return node === undefined || (node.kind === 'scalar' && node.value === null);
}

function choose(place: Place, node: SourceNode, union: Shape): Shape {
  const options = union.anyOf ?? [];
  const scores = options.map((option) => suitability(node, option));
  const best = Math.max(...scores);
  if (best === 0) throw mismatch(place, node, union);
  return options[scores.indexOf(best)] as Shape;
}

function checkMap(place: Place, node: MapNode, shape: Shape, checking: Checking): object {
  const { properties = {}, required = [] } = shape;
  const strays = [...node.entries.keys()].filter((key) => !Object.hasOwn(properties, key));
  const absent = required.find((key) => !node.entries.has(key));
  if (absent !== undefined) {
    const typo = strays.find((key) => didYouMean(key, [absent]));
    if (typo) throw place.at(typo).error(`unknown key.${didYouMean(typo, [absent])}`, 'Rename it.');
    throw place.error(`the key \`${absent}\` is missing.`, `Add \`${absent}\`.`);
  }
  const result: [string, unknown][] = [];
  for (const [key, entry] of node.entries) {
    const declared = Object.hasOwn(properties, key);
    if (declared && isEmpty(entry.node) && !required.includes(key)) continue;
    const inner = declared ? properties[key] : shapeOfOther(shape, key);
    if (inner) {
      result.push([key, checkValue(place.at(key), inner, checking)]);
    } else if (!/^(x-|\.|\$schema$)/.test(key)) {
      const hint = didYouMean(key, Object.keys(properties));
      if (shape.additionalProperties === false) {
        const remedy = `The keys here are ${Object.keys(properties).join(', ')}.`;
        throw place.at(key).error(`unknown key.${hint}`, remedy);
      }
      checking.warn(place.at(key).say(`unknown key, ignored.${hint}`));
    }
  }
  return Object.fromEntries(result);
}

function shapeOfOther(shape: Shape, key: string): Shape | undefined {
  for (const [pattern, inner] of Object.entries(shape.patternProperties ?? {})) {
    if (new RegExp(pattern, 's').test(key)) return inner;
  }
  return shape.additionalProperties === true ? {} : shape.additionalProperties || undefined;
}

function mismatch(place: Place, node: SourceNode, shape: Shape): ConfigError {
  const words = wordsOf(shape);
  if (words && node.kind === 'scalar' && node.value !== null) {
    return notOneOf(place, node.bare ?? String(node.value), 'value', words);
  }
  const problem = `expected ${describeShape(shape)}, found ${describeNode(node)}.`;
  return place.error(problem, remedyFor(node, shape));
}

function remedyFor(node: SourceNode, shape: Shape): string {
  if (isEmpty(node)) return 'Give it a value.';
  if (shape.type === 'array' && node.kind === 'map') return 'Start each item with `- `.';
  if (shape.type === 'array') return 'Put the items in brackets, with commas between them.';
  if (node.kind !== 'scalar' && shape.type === 'string') {
    return 'Put it in quotes if it starts with `[` or `{`, or contains `: `.';
  }
  const quoted = node.kind === 'scalar' && node.bare === undefined;
  if (quoted && suitability({ ...node, ...unquoted(String(node.value)) }, shape) > 0) {
    return 'Remove the quotes.';
  }
  return `Change it to ${describeShape(shape)}.`;
}

function unquoted(bare: string): { bare: string; value: string | number } {
  return { bare, value: /^\d+$/.test(bare) ? Number(bare) : bare };
}

/** The error for a word that is not among the `known` ones of its kind, such as `language`. */
export function notOneOf(
  place: Place,
  word: string,
  kind: string,
  known: Iterable<string>,
): ConfigError {
  const words = [...known];
  const remedy = words.length <= 40 ? `Use one of: ${words.join(', ')}.` : 'Check the spelling.';
  return place.error(`\`${word}\` is not a known ${kind}.${didYouMean(word, words)}`, remedy);
}
