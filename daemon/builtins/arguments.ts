// Reads a hook's `args` the way Python's argparse does, since configs rely on its spellings.

import { UsageError } from '../system/errors.js';

export interface Option {
  /** Its spellings. The last one names it. */
  names: readonly string[];
  /** What its value must be. Left out, it takes none. */
  value?: 'text' | 'integer' | readonly string[];
  /** prek added it: the pre-commit-hooks original does not know it. */
  extension?: boolean;
  /** Two different options of one group cannot be used together. */
  group?: string;
}

export class Arguments {
  readonly positional: string[] = [];
  readonly #values = new Map<string, string[]>();

  add(name: string, value: string): void {
    this.#values.set(name, [...this.all(name), value]);
  }

  has(name: string): boolean {
    return this.#values.has(name);
  }

  last(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  all(name: string): readonly string[] {
    return this.#values.get(name) ?? [];
  }
}

const NEGATIVE_NUMBER = /^-\d*\.?\d+$/;

/** With `asOriginal`, only what pre-commit-hooks accepts is accepted. */
export function parseArguments(
  args: readonly string[],
  declared: readonly Option[] = [],
  asOriginal = false,
): Arguments {
  const parsed = new Arguments();
  if (args.length === 0) return parsed;
  const options = declared.filter((option) => !(asOriginal && option.extension));
  const rest = [...args];
  for (let word; (word = rest.shift()) !== undefined;) {
    if (word === '--') {
      parsed.positional.push(...rest.splice(0));
    } else if (isOption(word, options)) {
      readOption(word, rest, options, parsed);
    } else {
      parsed.positional.push(word);
    }
  }
  refuseExclusiveOptions(options.filter((option) => parsed.has(nameOf(option))));
  return parsed;
}

/** What Python's `int` makes of the text. */
export function parseInteger(text: string): number | undefined {
  return /^\s*[-+]?\d+(_\d+)*\s*$/.test(text) ? Number(text.replaceAll('_', '')) : undefined;
}

function isOption(word: string, options: readonly Option[]): boolean {
  if (!word.startsWith('-') || word === '-' || NEGATIVE_NUMBER.test(word)) return false;
  return !word.includes(' ') || candidates(split(word)[0], options).length > 0;
}

function readOption(
  word: string,
  rest: string[],
  options: readonly Option[],
  parsed: Arguments,
): void {
  const [spelling, attached] = split(word);
  const [option, rival] = candidates(spelling, options);
  if (!option) {
    const known = options.map(nameOf).join(', ') || 'no options';
    throw new UsageError(`unrecognized argument ${word} (this hook takes ${known})`);
  }
  const name = nameOf(option);
  if (rival) throw new UsageError(`${spelling} could be ${name} or ${nameOf(rival)}`);

  if (option.value === undefined) {
    if (word[spelling.length] === '=') throw new UsageError(`${name} takes no value`);
    parsed.add(name, '');
    // `-im` is `-i -m`.
    if (attached) readOption(`-${attached}`, rest, options, parsed);
    return;
  }
  const value = attached ?? rest.shift();
  if (value === undefined || (attached === undefined && isOption(value, options))) {
    throw new UsageError(`${name} needs a value`);
  }
  if (option.value === 'integer' && parseInteger(value) === undefined) {
    throw new UsageError(`${name} needs a whole number, not '${value}'`);
  }
  if (typeof option.value === 'object' && !option.value.includes(value)) {
    throw new UsageError(`${name} must be one of ${option.value.join(', ')}, not '${value}'`);
  }
  parsed.add(name, value);
}

/** `--name=value`, `-nvalue` and `-n=value` give the option and the value. */
function split(word: string): [string, string | undefined] {
  const [, long, longValue, short, shortValue] =
    /^(?:(--[^=]*)(?:=(.*))?|(-.)(?:=?(.*))?)$/s.exec(word) ?? [];
  return long ? [long, longValue] : [short ?? word, shortValue];
}

/** The option with this very spelling, or else all those that it abbreviates. */
function candidates(spelling: string, options: readonly Option[]): readonly Option[] {
  const exact = options.find(({ names }) => names.includes(spelling));
  if (exact) return [exact];
  return options.filter(({ names }) => names.some((name) => name.startsWith(spelling)));
}

function refuseExclusiveOptions(given: readonly Option[]): void {
  for (const option of given) {
    const rival = given.find((other) => other !== option && other.group === option.group);
    if (option.group && rival) {
      throw new UsageError(`${nameOf(option)} cannot be used with ${nameOf(rival)}`);
    }
  }
}

function nameOf(option: Option): string {
  return option.names.at(-1) as string;
}
