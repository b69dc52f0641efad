import type { RepoContext } from './repository.js';
import { tryGit } from './run.js';

/** Apply a diff to the work tree, dropping `strip` folders from its names. All of it, or nothing. */
export async function applyDiff(
  context: RepoContext,
  diff: Uint8Array,
  strip: number,
): Promise<boolean> {
  const args = ['apply', `-p${strip}`, '--whitespace=nowarn', '--verbose', '-'];
  const env = { ...context.env, LC_ALL: 'C' };
  const { exitCode, stderr } = await tryGit({ ...context, env }, args, { input: diff });
  // In a subfolder, git passes over files that seem to lie outside it, and still succeeds.
  return exitCode === 0 && !stderr.includes('Skipped patch');
}
