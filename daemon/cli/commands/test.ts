import type { Command } from 'commander';
import type { StepTest, StepTestResult } from '../../config/model.js';
import { explainError, HookdError, isExpected } from '../../system/errors.js';
import { didYouMean } from '../../system/suggest.js';
import { requireConfig } from '../require-config.js';
import type { Session } from '../session.js';

interface Flags {
  step?: string[];
  name?: string[];
  list?: boolean;
}

export function define(command: Command, session: Session): void {
  command
    .option('--step <steps...>', 'only the tests of these steps')
    .option('--name <names...>', 'only the tests with these names')
    .option('--list', 'list them, and run none')
    .action(async (flags: Flags) => {
      const { context, config } = await requireConfig(session);
      for (const message of config.warnings) session.notify({ level: 'warning', message });
      const all = (await config.tests?.(context)) ?? [];
      if (all.length === 0) {
        throw new HookdError(`No step in ${config.path} has tests.`, {
          remedy: 'In an hk config, add `tests` to a step.',
        });
      }
      const tests = narrow(narrow(all, 'step', flags.step), 'name', flags.name);
      if (flags.list) for (const test of tests) session.print(titleOf(test));
      else await runTests(session, tests);
    });
}

/** A name that matches nothing is a mistake, and must not look like a pass. */
function narrow(tests: StepTest[], key: 'step' | 'name', wanted: string[] | undefined): StepTest[] {
  const known = tests.map((test) => test[key]);
  const unknown = wanted?.find((name) => !known.includes(name));
  if (unknown === undefined) return tests.filter((test) => wanted?.includes(test[key]) ?? true);
  throw new HookdError(`No test has the ${key} \`${unknown}\`.${didYouMean(unknown, known)}`, {
    remedy: '`hookd test --list` shows the tests.',
  });
}

async function runTests(session: Session, tests: readonly StepTest[]): Promise<void> {
  let failed = 0;
  for (const test of tests) {
    const { problems, output } = await test.run().catch((error: unknown): StepTestResult => {
      if (!isExpected(error) || session.context.signal.aborted) throw error;
      return { problems: [explainError(error)], output: '' };
    });
    session.print(`${problems.length > 0 ? 'not ok' : 'ok'} - ${titleOf(test)}`);
    if (problems.length > 0) failed++;
    const details = [...problems, output].join('\n').trim();
    if (details && (problems.length > 0 || session.verbose)) {
      session.print(details.replace(/^/gm, '  '));
    }
  }
  session.print(`${tests.length - failed} passed, ${failed} failed`);
  if (failed > 0) session.exit(1);
}

function titleOf({ step, name }: StepTest): string {
  return `${step} :: ${name}`;
}
