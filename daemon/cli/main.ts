#!/usr/bin/env node
import path from 'node:path';
import { patchEnvironment } from '../system/context.js';
import { Session } from './session.js';

const { HOOKD_HOME } = process.env;
const env = patchEnvironment(process.env, {
  HOOKD_HOME: HOOKD_HOME ? path.resolve(HOOKD_HOME) : undefined,
});
const session = new Session(process.cwd(), env);

try {
  const args = process.argv.slice(2);
  // What shims call: it skips the cost of the command line parser.
  if (args[0] === 'hook') await (await import('./hook.js')).handleHook(session, args.slice(1));
  else await (await import('./program.js')).runProgram(session, args);
} catch (error) {
  session.fail(error);
}
