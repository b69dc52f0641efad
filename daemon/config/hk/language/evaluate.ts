import type { Expression } from './expression.js';
import { endsWith, matches, startsWith } from './functions.js';
import { areEqual, includes, isTrue, listOf, textOf, type Scope, type Value } from './values.js';

const order = (a: Value, b: Value): number =>
  typeof a === 'number'
    ? a - Number(b)
    : Number(textOf(a) > textOf(b)) - Number(textOf(a) < textOf(b));

const OPERATORS: Record<string, (a: Value, b: Value) => Value> = {
  '.': member,
  not: (a) => !isTrue(a),
  '==': areEqual,
  '!=': (a, b) => !areEqual(a, b),
  '<': (a, b) => order(a, b) < 0,
  '<=': (a, b) => order(a, b) <= 0,
  '>': (a, b) => order(a, b) > 0,
  '>=': (a, b) => order(a, b) >= 0,
  in: (a, b) => includes(b, a),
  'not in': (a, b) => !includes(b, a),
  contains: includes,
  startsWith,
  endsWith,
  matches,
  '+': (a, b) => (typeof a === 'number' ? a + Number(b) : textOf(a) + textOf(b)),
  '~': (a, b) => textOf(a) + textOf(b),
  '-': (a, b) => Number(a) - Number(b),
  '*': (a, b) => Number(a) * Number(b),
  '/': (a, b) => Number(a) / Number(b),
  '%': (a, b) => Number(a) % Number(b),
  '??': (a, b) => a ?? b,
};

/** Undefined for a variable or field that is not there. `exec` gives a command's output. */
export function evaluate(
  expression: Expression,
  scope: Scope,
  exec?: (command: string) => string,
): Value {
  if (expression.kind === 'value') return expression.value;
  if (expression.kind === 'name') return member(scope, expression.name);
  const { args } = expression;
  const argument = (index: number, within = scope): Value => {
    const inner = args[index];
    return inner && evaluate(inner, within, exec);
  };
  const all = (): Value[] => args.map((_, index) => argument(index));
  if (expression.kind === 'list') return all();

  const { name, operation } = expression;
  if (name === 'and') return isTrue(argument(0)) && isTrue(argument(1));
  if (name === 'or') return isTrue(argument(0)) || isTrue(argument(1));
  if (name === '?') return argument(isTrue(argument(0)) ? 1 : 2);
  if (name === 'exec') return exec?.(textOf(argument(0)));
  if (operation?.each) {
    const test = (item: Value): boolean => isTrue(argument(1, { ...scope, '#': item }));
    return operation.each(listOf(argument(0)), test);
  }
  return operation ? operation.run?.(...all()) : OPERATORS[name]?.(argument(0), argument(1));
}

function member(owner: Value, key: Value): Value {
  if (Array.isArray(owner)) return (owner.at(Number(key)) as Value) ?? null;
  const name = textOf(key);
  const has = typeof owner === 'object' && owner !== null && Object.hasOwn(owner, name);
  return has ? (owner as Scope)[name] : undefined;
}
