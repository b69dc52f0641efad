import path from 'node:path';
import type { Step } from '../../config/model.js';
import type { RunContext } from '../../system/context.js';
import { findExecutable, isCompiled } from '../../system/executables.js';
import { textIfReadable } from '../../system/reading.js';
import { hasTerminal, TERMINAL } from '../../system/process/terminal.js';
import type { RunScope } from '../scope.js';
import { namesInCommand, programsOf, stepContext, wordsOf } from './job.js';

const SCRIPT_BYTES = 256 * 1024;

/** The run must move to the caller's process. Nothing has been run or hidden. */
export class NeedsTerminal extends Error {}

/** Whether a step gets the caller's terminal. In the daemon, this moves the run to the caller. */
export function wantsTerminal(
  { context, services, request }: RunScope,
  step: Step,
  seen?: Map<string, boolean>,
): boolean {
  if (step.action.kind === 'builtin' || request.options.dryRun) return false;
  const opensIt = programsOf(step).some((program) =>
    needsTerminal(stepContext(context, step), wordsOf(program), seen),
  );
  if (!step.interactive && !opensIt) return false;
  if (!services.isDaemon) return hasTerminal();
  if (request.canRunLocally) throw new NeedsTerminal();
  return false;
}

/**
 * Whether a command, or a script that it names, opens the terminal. Steps that are asked about
 * together can share `seen`, since many start the same program.
 */
function needsTerminal(
  context: RunContext,
  words: readonly string[],
  seen = new Map<string, boolean>(),
): boolean {
  if (words.some((word) => word.includes(TERMINAL))) return true;
  const [program = ''] = words;
  const named = namesInCommand(words).filter((word) => /[./]/.test(word));
  const key = [program, context.cwd, context.env.PATH].join('\0');
  if (!seen.has(key)) {
    const file = findExecutable(context, program);
    seen.set(key, file !== undefined && opensTerminal(file));
  }
  return (
    seen.get(key) ||
    named.slice(0, 20).some((name) => opensTerminal(path.resolve(context.cwd, name)))
  );
}

function opensTerminal(file: string): boolean {
  return !isCompiled(file) && textIfReadable(file, SCRIPT_BYTES).includes(TERMINAL);
}
