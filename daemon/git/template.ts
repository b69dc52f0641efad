import path from 'node:path';
import type { RunContext } from '../system/context.js';
import { tryGit } from './run.js';

/** The folder that `init.templateDir` names, if it is set. */
export async function templateFolder(context: RunContext): Promise<string | undefined> {
  const { stdout } = await tryGit(context, ['config', '--type=path', '--get', 'init.templateDir']);
  const value = stdout.toString().replace(/\n$/, '');
  return value ? path.resolve(context.cwd, value) : undefined;
}
