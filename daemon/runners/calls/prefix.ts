import path from 'node:path';
import { PACKAGE_ROOT } from '../../system/installation.js';

export const CALL_SCRIPT = path.join(PACKAGE_ROOT, 'shim', 'call.sh');

const STEP_OPTION = 'step=';

/** The words that hand a command back to hookd as a run of its own, in the repository at `root`. */
export function prefixForRun(root: string): string[] {
  return ['sh', CALL_SCRIPT, process.execPath, PACKAGE_ROOT, 'call', root];
}

/** The words that hand a command back to hookd as part of the step that `token` stands for. */
export function prefixForStep(token: string): string[] {
  return ['sh', CALL_SCRIPT, process.execPath, PACKAGE_ROOT, STEP_OPTION + token];
}

/** The token in what the relay sent, if the command was handed back as part of a step. */
export function stepTokenIn(options: readonly string[]): string | undefined {
  return options.find((option) => option.startsWith(STEP_OPTION))?.slice(STEP_OPTION.length);
}
