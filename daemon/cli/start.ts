import type { RunContext } from '../system/context.js';
import { Session } from './session.js';

export async function start(
  caller: Pick<RunContext, 'cwd' | 'env' | 'umask'>,
  args: string[],
): Promise<void> {
  const session = new Session(caller);
  try {
    // What shims call: it skips the cost of the command line parser.
    if (args[0] === 'hook') await (await import('./hook.js')).handleHook(session, args.slice(1));
    else await (await import('./program.js')).runProgram(session, args);
  } catch (error) {
    session.fail(error);
  }
}
