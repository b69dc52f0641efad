import type { RunContext } from '../system/context.js';
import { tryGit } from './run.js';

/** git's three-way merge of three files; undefined if they conflict or are binary. */
export async function mergeFiles(
  context: RunContext,
  files: readonly [mine: string, base: string, theirs: string],
): Promise<Buffer | undefined> {
  const { exitCode, stdout } = await tryGit(context, ['merge-file', '--stdout', '-q', ...files]);
  return exitCode === 0 ? stdout : undefined;
}
