import { compileRustRegex } from '../../../builtins/patterns/rust-regex.js';
import { includes, listOf, textOf, Words, type Operation, type Value } from './values.js';

/** A change to a text, which is made to each word of `files`, so that they stay apart. */
function onText(
  change: (text: string, ...args: string[]) => string,
  ...parameters: string[]
): Operation {
  return {
    parameters,
    run(value, ...args) {
      const apply = (text: string): string => change(text, ...args.map(textOf));
      return value instanceof Words ? value.map(apply) : apply(textOf(value));
    },
  };
}

function join(list: Value, separator: Value = ''): Value {
  const words = listOf(list).map(textOf);
  return separator === ' ' ? new Words(words) : words.join(textOf(separator));
}

const trimPrefix = (text: string, start = ''): string =>
  text.startsWith(start) ? text.slice(start.length) : text;
const trimSuffix = (text: string, end = ''): string =>
  text.endsWith(end) ? text.slice(0, text.length - end.length) : text;

const length: Operation = {
  run: (value) => (Array.isArray(value) ? value : [...textOf(value)]).length,
};
export const startsWith = (text: Value, start: Value): boolean =>
  textOf(text).startsWith(textOf(start));
export const endsWith = (text: Value, end: Value): boolean => textOf(text).endsWith(textOf(end));
export const matches = (text: Value, pattern: Value): boolean =>
  textOf(text).search(compileRustRegex(textOf(pattern)).regex) >= 0;

const COMMON: Record<string, Operation> = {
  first: { run: (list) => listOf(list)[0] ?? null },
  last: { run: (list) => listOf(list).at(-1) ?? null },
  join: { parameters: ['sep'], run: join },
  split: { parameters: ['pat'], run: (text, at) => textOf(text).split(textOf(at)) },
  sort: { run: (list) => listOf(list).map(textOf).sort() },
  lower: onText((text) => text.toLowerCase()),
  upper: onText((text) => text.toUpperCase()),
  replace: onText((text, from = '', to = '') => text.replaceAll(from, () => to), 'from', 'to'),
  int: { run: (value) => Math.trunc(Number(textOf(value))) },
};

export const TEMPLATE_FILTERS: Record<string, Operation> = {
  ...COMMON,
  length,
  default: { parameters: ['value'], run: (value, fallback) => value ?? fallback },
  unique: { run: (list) => [...new Set(listOf(list))] },
  trim: onText((text) => text.trim()),
  json_encode: { run: (value) => JSON.stringify(value instanceof Words ? String(value) : value) },
  safe: { run: (value) => value },
};

export const TEMPLATE_TESTS: Record<string, Operation> = {
  defined: { run: (value) => value !== undefined },
  undefined: { run: (value) => value === undefined },
  starting_with: { parameters: ['pat'], run: startsWith },
  ending_with: { parameters: ['pat'], run: endsWith },
  containing: { parameters: ['pat'], run: includes },
  matching: { parameters: ['pat'], run: matches },
};

export const CONDITION_FUNCTIONS: Record<string, Operation> = {
  ...COMMON,
  /** condition.ts runs it. */
  exec: {},
  len: length,
  string: { run: textOf },
  trim: onText((text, signs) => {
    if (signs === undefined) return text.trim();
    const kept = [...text].map((sign) => !signs.includes(sign));
    return [...text].slice(Math.max(kept.indexOf(true), 0), kept.lastIndexOf(true) + 1).join('');
  }),
  trimPrefix: onText(trimPrefix),
  trimSuffix: onText(trimSuffix),
  hasPrefix: { run: startsWith },
  hasSuffix: { run: endsWith },
  any: { each: (items, test) => items.some(test) },
  all: { each: (items, test) => items.every(test) },
  none: { each: (items, test) => !items.some(test) },
  one: { each: (items, test) => items.filter(test).length === 1 },
  count: { each: (items, test) => items.filter(test).length },
  filter: { each: (items, test) => items.filter(test) },
};
