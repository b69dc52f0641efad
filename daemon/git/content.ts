// What git makes of content that is not in the index.
import { createHash } from 'node:crypto';
import type { RepoContext, Repository } from './repository.js';
import { git, GitError, tryGit } from './run.js';

/** Lines counted from 0: the old ones from `start` up to `end` became `newStart` up to `newEnd`. */
export interface LineChange {
  start: number;
  end: number;
  newStart: number;
  newEnd: number;
}

/** The id of a blob with exactly these bytes. */
export function blobId({ objectFormat }: Repository, bytes: Uint8Array): string {
  return createHash(objectFormat).update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
}

/** The id that `git add` would give these bytes in the file `name`, after its filters. */
export async function contentId(
  context: RepoContext,
  name: string,
  bytes: Uint8Array,
): Promise<string> {
  const args = ['hash-object', '--stdin', `--path=${name}`];
  const output = await git({ ...context, cwd: context.repo.root }, args, { input: bytes });
  return output.toString().trim();
}

/** How the file `to` differs from the file `from`, byte for byte. */
export async function changedLines(
  context: RepoContext,
  from: string,
  to: string,
): Promise<LineChange[]> {
  // Outside any repository and with no settings, so that nothing converts the files or the diff.
  const env = { PATH: context.env.PATH ?? '', GIT_DIR: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };
  const args = ['diff', '--no-index', '--text', '--unified=0', '--', from, to];
  const { exitCode, stdout, stderr } = await tryGit({ ...context, env }, args);
  const hunks = [
    ...stdout.toString('latin1').matchAll(/\n@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/g),
  ];
  if (exitCode !== 0 && hunks.length === 0) throw new GitError(`\`git diff\` failed: ${stderr}`);
  // An empty range is given by the line before it, and any other by its first line.
  const range = (line = '', count = '1'): [number, number] => {
    const start = Number(line) - (count === '0' ? 0 : 1);
    return [start, start + Number(count)];
  };
  return hunks.map(([, line, count, newLine, newCount]) => {
    const [[start, end], [newStart, newEnd]] = [range(line, count), range(newLine, newCount)];
    return { start, end, newStart, newEnd };
  });
}
