import fs from 'node:fs';
import path from 'node:path';
import type { RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { findExecutable, prependPath } from '../system/executables.js';

/** How to run npm: the one on PATH, or else the one that came with the Node that hookd runs on. */
export function npmCommand(
  caller: RunContext,
  [command, ...args]: readonly [string, ...string[]],
): { context: RunContext; argv: string[] } {
  const PATH = [prependPath(caller.env), path.dirname(process.execPath)].join(path.delimiter);
  const context = { ...caller, env: { ...caller.env, PATH } };
  const npm = findExecutable(context, 'npm');
  if (!npm) {
    throw new HookdError('`npm` was not found.', { remedy: 'Install npm, and put it on PATH.' });
  }
  const quiet = ['--no-audit', '--no-fund', '--no-update-notifier'];
  return { context, argv: [npm, command, ...quiet, ...globalConfig(context, npm), ...args] };
}

// npm looks for its machine-wide settings under the prefix, which hookd is about to change.
function globalConfig({ env }: RunContext, npm: string): string[] {
  if (env.npm_config_globalconfig || env.NPM_CONFIG_GLOBALCONFIG) return [];
  const file = fs.realpathSync(npm).replace(/\/lib\/node_modules\/npm\/.*|$/, '/etc/npmrc');
  return fs.existsSync(file) ? ['--globalconfig', file] : [];
}
