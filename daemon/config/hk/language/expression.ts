// hk has two small languages: Tera inside templates, and expr in conditions. Their expressions
// differ only in spelling, so one parser reads both. No npm library implements either.

import { HookdError } from '../../../system/errors.js';
import { didYouMean } from '../../../system/suggest.js';
import { CONDITION_FUNCTIONS, TEMPLATE_FILTERS, TEMPLATE_TESTS } from './functions.js';
import type { Operation, Value } from './values.js';

export type Expression =
  | { kind: 'value'; value: Value }
  | { kind: 'name'; name: string }
  | { kind: 'list'; args: Expression[] }
  /** An operator has no `operation`. */
  | { kind: 'call'; name: string; args: Expression[]; operation?: Operation };

export type Dialect = 'template' | 'condition';

const TOKEN =
  /\s*(\d+(?:\.\d+)?|not\s+in\b|[A-Za-z_]\w*|`[^`]*`|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[=!<>]=|&&|\|\||\?\?|\S)/gs;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', 0: '\0' };
const CONSTANTS: Record<string, Value> = { true: true, false: false, nil: null };
const SYNONYMS: Record<string, string> = { '&&': 'and', '||': 'or', '!': 'not' };

/** Binary operators, loosest first. */
const LEVELS = [
  ['or'],
  ['and'],
  [
    '==',
    '!=',
    '<',
    '<=',
    '>',
    '>=',
    'in',
    'not in',
    'contains',
    'startsWith',
    'endsWith',
    'matches',
  ],
  ['+', '-', '~'],
  ['*', '/', '%'],
  ['??'],
];
const COMPARISON = 2;

export function parseExpression(source: string, dialect: Dialect): Expression {
  const parser = new Parser(source, dialect);
  const expression = parser.expression();
  parser.expect(undefined);
  return expression;
}

/** The variables that it reads. */
export function namesIn(expression: Expression): string[] {
  if (expression.kind === 'name') return [expression.name];
  return expression.kind === 'value' ? [] : expression.args.flatMap(namesIn);
}

class Parser {
  readonly #source: string;
  readonly #isTemplate: boolean;
  readonly #tokens: string[];

  constructor(source: string, dialect: Dialect) {
    this.#source = source;
    this.#isTemplate = dialect === 'template';
    this.#tokens = [...source.matchAll(TOKEN)].map(([, token = '']) =>
      Object.hasOwn(SYNONYMS, token) ? String(SYNONYMS[token]) : token.replace(/^not\s+/, 'not '),
    );
  }

  expression(): Expression {
    let result = this.#binary(0);
    while (this.#take('|')) result = this.#call(this.#word(), CONDITION_FUNCTIONS, [result]);
    if (!this.#take('?')) return result;
    const then = this.expression();
    this.expect(':');
    return operator('?', result, then, this.expression());
  }

  expect(token: string | undefined): void {
    if (this.#tokens[0] !== token) throw this.#unexpected();
    this.#tokens.shift();
  }

  #binary(level: number): Expression {
    const operators = LEVELS[level];
    if (!operators) return this.#unary();
    // Tera's `not` applies to a whole comparison, and expr's to one operand.
    if (this.#isTemplate && level === COMPARISON && this.#take('not')) {
      return operator('not', this.#binary(level));
    }
    let left = this.#binary(level + 1);
    while (operators.includes(this.#tokens[0] ?? '')) {
      left = operator(this.#tokens.shift() as string, left, this.#binary(level + 1));
    }
    return left;
  }

  #unary(): Expression {
    if (this.#take('not')) return operator('not', this.#unary());
    if (this.#take('-')) return operator('-', { kind: 'value', value: 0 }, this.#unary());
    let result = this.#operand();
    for (;;) {
      if (this.#take('.')) result = operator('.', result, { kind: 'value', value: this.#word() });
      else if (this.#take('[')) result = operator('.', result, this.#enclosed(']'));
      else if (!this.#isTemplate) return result;
      else if (this.#take('|')) result = this.#call(this.#word(), TEMPLATE_FILTERS, [result]);
      else if (this.#take('is')) {
        const negated = this.#take('not');
        result = this.#call(this.#word(), TEMPLATE_TESTS, [result]);
        if (negated) result = operator('not', result);
      } else return result;
    }
  }

  #operand(): Expression {
    if (this.#take('(')) return this.#enclosed(')');
    if (!this.#isTemplate && this.#take('{')) return this.#enclosed('}');
    if (!this.#isTemplate && this.#take('#')) return { kind: 'name', name: '#' };
    if (this.#take('[')) return { kind: 'list', args: this.#items(']', () => this.expression()) };
    const token = this.#tokens[0] ?? '';
    if (/^(\d|["'`].)/s.test(token)) return { kind: 'value', value: literal(this.#next()) };
    const name = this.#word();
    if (Object.hasOwn(CONSTANTS, name)) return { kind: 'value', value: CONSTANTS[name] };
    if (this.#tokens[0] !== '(') return { kind: 'name', name };
    return this.#call(name, this.#isTemplate ? {} : CONDITION_FUNCTIONS, []);
  }

  #call(name: string, known: Record<string, Operation>, args: Expression[]): Expression {
    const operation = Object.hasOwn(known, name) ? known[name] : undefined;
    const names = Object.keys(known);
    if (!operation) {
      throw new HookdError(`\`${name}\` is not supported.${didYouMean(name, names)}`, {
        remedy: names.length > 0 ? `Use one of: ${names.join(', ')}.` : 'Do it in the command.',
      });
    }
    const argument = (): void => {
      if (this.#tokens[1] !== '=') return void args.push(this.expression());
      const index = operation.parameters?.indexOf(this.#tokens[0] ?? '') ?? -1;
      if (index < 0) throw this.#unexpected();
      this.#tokens.splice(0, 2);
      args[index + 1] = this.expression();
    };
    if (this.#take('(')) this.#items(')', argument);
    const given = Array.from(args, (arg): Expression => arg ?? { kind: 'value', value: undefined });
    return { kind: 'call', name, args: given, operation };
  }

  #items<Item>(close: string, read: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.#take(close)) {
      items.push(read());
      if (this.#tokens[0] !== close) this.expect(',');
    }
    return items;
  }

  #enclosed(close: string): Expression {
    const inner = this.expression();
    this.expect(close);
    return inner;
  }

  #word(): string {
    if (!/^\w+$/.test(this.#tokens[0] ?? '')) throw this.#unexpected();
    return this.#next();
  }

  #next(): string {
    return this.#tokens.shift() ?? '';
  }

  #take(token: string): boolean {
    return this.#tokens[0] === token && this.#next() === token;
  }

  #unexpected(): HookdError {
    const [token] = this.#tokens;
    const what = token === undefined ? 'it ends too soon' : `\`${token}\` is not expected`;
    return new HookdError(`${what} in \`${this.#source.trim()}\`.`, {
      remedy: this.#isTemplate
        ? 'Correct the template. Text between {% raw %} and {% endraw %} is left as it is.'
        : "Correct the condition. To run a command, write exec('COMMAND').",
    });
  }
}

function operator(name: string, ...args: Expression[]): Expression {
  return { kind: 'call', name, args };
}

function literal(token: string): Value {
  if (/^\d/.test(token)) return Number(token);
  const text = token.slice(1, -1);
  if (token.startsWith('`')) return text;
  return text.replace(/\\([nrt0\\"'])/g, (_, sign: string) => ESCAPES[sign] ?? sign);
}
