// What shim/hk/hk starts: `hk util ...` in a script, where hk is not installed.

import fs from 'node:fs';
import { runBuiltin } from '../../../builtins/run.js';
import { enterRepository } from '../../../git/repository.js';
import type { RunContext } from '../../../system/context.js';
import { UsageError } from '../../../system/errors.js';
import { rootedAt } from '../../validate.js';
import { builtinOf, UTILITIES } from './commands.js';

export async function runUtility(
  caller: RunContext,
  [command, ...words]: string[],
): Promise<{ exitCode: number; output: Uint8Array }> {
  const found = command === 'util' ? builtinOf(words) : undefined;
  if (!found) {
    throw new UsageError(
      `hk is not installed, and hookd does not stand in for \`hk ${command} ${words[0] ?? ''}\`.`,
      {
        remedy: `Install hk. hookd has these under \`hk util\`: ${[...UTILITIES.keys()].join(', ')}.`,
      },
    );
  }
  const { cwd } = caller;
  // A step's tests run outside any repository.
  const context = await enterRepository(caller).catch(() => rootedAt(caller, cwd));
  const files = found.files.map((path) => ({ path }));
  const result = await runBuiltin({
    ...found.action,
    context: { ...context, cwd },
    files,
    standIn: false,
  });
  for (const { path, after } of result.fixes) fs.writeFileSync(path, after);
  return result;
}
