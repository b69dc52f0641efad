import { LIMITS } from '../../system/limits.js';
import { parseInteger } from '../arguments.js';
import { parseJson, PYTHON_JSON, type Builder } from '../formats/json.js';
import { failUnlessUtf8, findFault, reportFault, unifyNewlines } from '../formats/syntax.js';
import { unifiedDiff } from '../formats/unified-diff.js';
import { UnsupportedInput } from '../input-file.js';
import { compareCodePoints, firstDifference, toBytes } from '../lines.js';
import type { Task } from '../task.js';

/** A scalar as it is printed, or a collection. */
type Value = string | Value[] | Map<string, Value>;

export default function prettyFormatJson({ args, files, report }: Task): void {
  const indent = args.last('--indent') ?? '2';
  const width = parseInteger(indent);
  const quote = args.has('--no-ensure-ascii') ? quoteText : quoteAscii;
  const builder = makeBuilder(
    args.last('--top-keys')?.split(',') ?? [],
    !args.has('--no-sort-keys'),
  );

  report.each(files, (file) => {
    const raw = failUnlessUtf8(file, report, LIMITS.builtinParseBytes);
    if (raw === undefined) return;
    const before = unifyNewlines(raw);
    let after = '';
    const fault = findFault(before, () => {
      const step = width === undefined ? indent : ' '.repeat(Math.max(0, width));
      after = `${print(parseJson(before, PYTHON_JSON, builder) as Value, '\n', step, quote)}\n`;
    });
    if (fault) {
      const output = `Input File ${file.path} is not a valid JSON, consider using check-json`;
      return reportFault(report, file, fault, output);
    }
    if (after === before) return;

    const diagnostic = {
      path: file.path,
      message: 'Not pretty-formatted',
      ...firstDifference(before, after),
    };
    if (/\p{Surrogate}/u.test(after)) {
      // The original empties the file and then crashes.
      report.fail(
        `${file.path}: half of a surrogate pair cannot be written as UTF-8\n`,
        diagnostic,
      );
    } else if (args.has('--autofix')) {
      report.fix(file, toBytes(after));
      report.fail(`Fixing file ${file.path}\n`, diagnostic);
    } else {
      report.fail(unifiedDiff(before, after, file.path), diagnostic);
    }
  });
}

/** A string is held behind a `"`, which starts no other scalar, until it is printed. */
function makeBuilder(topKeys: readonly string[], sortKeys: boolean): Builder<Value> {
  const rank = (key: string): number => topKeys.indexOf(key) + 1 || Infinity;
  const order = ([key, value]: [string, Value], [otherKey, other]: [string, Value]): number => {
    if (rank(key) !== rank(otherKey)) return rank(key) - rank(otherKey);
    if (!sortKeys || topKeys.includes(key)) return 0;
    return compareCodePoints(key, otherKey) || compareDuplicates(key, value, other);
  };
  return {
    atom: printAtom,
    string: (text) => `"${text}`,
    array: (items) => items,
    object: (pairs) => new Map(pairs.sort(order)),
  };
}

/** Of two values for one key, sorting keeps the greater. Python can order only some pairs. */
function compareDuplicates(key: string, left: Value, right: Value): number {
  if (typeof left === 'string' && typeof right === 'string') {
    if (left === right) return 0;
    if (left.startsWith('"') && right.startsWith('"')) return compareCodePoints(left, right);
    const number = (atom: string): number => ({ true: 1, false: 0 })[atom] ?? Number(atom);
    const difference = number(left) - number(right);
    if (difference) return difference;
  }
  throw new UnsupportedInput(`the key ${JSON.stringify(key)} is repeated`);
}

/** Numbers come out as Python's `repr` has them. */
function printAtom(token: string): string {
  if (!/\d[.eE]/.test(token)) return token === '-0' ? '0' : token;
  const value = Number(token);
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  if (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e16) {
    return value.toExponential().replace(/(?<=e[-+])(?=\d$)/, '0');
  }
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

function print(
  value: Value,
  margin: string,
  step: string,
  quote: (text: string) => string,
): string {
  if (typeof value === 'string') return value.startsWith('"') ? quote(value.slice(1)) : value;
  const inner = margin + step;
  const parts = Array.isArray(value)
    ? value.map((item) => print(item, inner, step, quote))
    : [...value].map(([key, item]) => `${quote(key)}: ${print(item, inner, step, quote)}`);
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return `${open}${parts.length > 0 ? inner + parts.join(`,${inner}`) + margin : ''}${close}`;
}

function quoteText(text: string): string {
  return `"${text.replace(/[^ !#-[\]-\uffff]/g, (char) => JSON.stringify(char).slice(1, -1))}"`;
}

function quoteAscii(text: string): string {
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return quoteText(text).replace(/[^ -~]/g, escape);
}
