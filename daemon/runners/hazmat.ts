import path from 'node:path';
import { throughShebang } from '../languages/shebang.js';
import type { RunContext } from '../system/context.js';
import { HookdError, UsageError } from '../system/errors.js';
import { statOrNothing } from '../system/inputs.js';
import { spawn } from '../system/process/spawn.js';

/** Wrappers for an `entry`: `cd DIR`, `ignore-exit-code` and `n1`. */
export async function hazmat(context: RunContext, [tool, ...rest]: string[]): Promise<number> {
  if (tool === 'ignore-exit-code') {
    await run(context, rest);
    return 0;
  }
  if (tool === 'n1') {
    const { command, files } = splitFiles(rest);
    let code = 0;
    for (const file of files) code |= await run(context, [...command, file]);
    return code;
  }
  if (tool !== 'cd') throw new UsageError('hazmat takes `cd`, `ignore-exit-code` or `n1`.');

  const [folder = '', ...words] = rest;
  const { command, files } = splitFiles(words);
  const prefix = `${folder}/`;
  const outside = files.find((file) => !file.startsWith(prefix));
  if (outside !== undefined) {
    throw new HookdError(`${outside} is not in ${prefix}.`, {
      remedy: `Give the hook \`files: ^${prefix}\`.`,
    });
  }
  const cwd = path.resolve(context.cwd, folder);
  if (!statOrNothing(cwd)?.isDirectory()) throw new HookdError(`${folder} is not a folder.`);
  const inside = files.map((file) => file.slice(prefix.length));
  return run(context, [...command, ...inside], cwd);
}

function splitFiles(words: readonly string[]): { command: string[]; files: string[] } {
  const at = words.lastIndexOf('--');
  if (at < 0) throw new HookdError('A hazmat entry must end with `--`.');
  return { command: words.slice(0, at), files: words.slice(at + 1) };
}

/** The program is looked up before any change of folder. */
async function run(context: RunContext, argv: string[], cwd = context.cwd): Promise<number> {
  const [program, ...args] = argv;
  if (program === undefined) throw new UsageError('hazmat needs a command to run.');
  const located = program.includes('/') ? path.resolve(context.cwd, program) : program;
  const command = throughShebang(context, [located, ...args]).argv;
  const { exitCode } = await spawn({ ...context, cwd }, command, { stdio: 'inherit' });
  return exitCode & 0xff;
}
