import { SUMMARY_LISTS } from '../../../git/summary.js';
import type { RunContext } from '../../../system/context.js';
import { LIMITS } from '../../../system/limits.js';
import { spawn } from '../../../system/process/spawn.js';
import { notOneOf } from '../../document/check.js';
import type { Place } from '../../document/place.js';
import { evaluate } from './evaluate.js';
import { namesIn, parseExpression, type Expression } from './expression.js';
import { withErrorsAt } from './faults.js';
import type { Scope } from './values.js';

export interface Condition {
  names: readonly string[];
  /** As in hk, only `false` itself is no. */
  holds(context: RunContext, scope: Scope): Promise<boolean>;
}

/** Interrupts an evaluation, which starts over once the command's output is known. */
class NeedsOutput extends Error {}

export function compileCondition(source: string, place: Place): Condition {
  const expression = withErrorsAt(place, () => parseExpression(source, 'condition'));
  const names = namesIn(expression).filter((name) => name !== '#');
  const unknown = names.find((name) => name !== 'git');
  if (unknown) throw notOneOf(place, unknown, 'variable', ['git']);
  requireKnownLists(expression, place);

  const holds = async (context: RunContext, scope: Scope): Promise<boolean> => {
    const outputs = new Map<string, string>();
    const exec = (command: string): string => {
      const output = outputs.get(command);
      if (output === undefined) throw new NeedsOutput(command);
      return output;
    };
    for (;;) {
      try {
        return withErrorsAt(place, () => evaluate(expression, scope, exec)) !== false;
      } catch (error) {
        if (!(error instanceof NeedsOutput)) throw error;
        outputs.set(error.message, await outputOf(context, error.message, place));
      }
    }
  };
  return { names, holds };
}

/** A mistyped list would compare unequal to anything, and so decide the condition unnoticed. */
function requireKnownLists(expression: Expression, place: Place): void {
  if (expression.kind !== 'call' && expression.kind !== 'list') return;
  const [owner, key] = expression.args;
  const isField = expression.kind === 'call' && expression.name === '.';
  if (isField && owner?.kind === 'name' && owner.name === 'git' && key?.kind === 'value') {
    const known = SUMMARY_LISTS.map((list) => `${list}_files`);
    if (!known.includes(String(key.value))) throw notOneOf(place, String(key.value), 'list', known);
  }
  for (const inner of expression.args) requireKnownLists(inner, place);
}

async function outputOf(context: RunContext, command: string, place: Place): Promise<string> {
  const options = { maxBytes: LIMITS.outputBytes };
  const { exitCode, stdout, stderr } = await spawn(context, ['sh', '-c', command], options);
  if (exitCode === 0) return stdout.toString();
  throw place.error(
    `\`${command}\` exited with ${exitCode}. ${stderr.toString()}`.trim(),
    "exec() gives a command's output, and failing is an error. To test one, write exec('COMMAND; echo $?') == '0\\n'.",
  );
}
