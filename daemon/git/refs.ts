import type { RepoContext } from './repository.js';
import { git, tryGit } from './run.js';

export interface Ref {
  name: string;
  id: string;
  /** For a symbolic ref such as origin/HEAD: the ref that it stands for. */
  target?: string;
}

export async function listRefs(context: RepoContext, ...patterns: string[]): Promise<Ref[]> {
  const format = '--format=%(refname) %(objectname) %(symref)';
  const lines = (await git(context, ['for-each-ref', format, ...patterns])).toString().split('\n');
  return lines.flatMap((line) => {
    const [name, id, target] = line.split(' ');
    return name && id ? { name, id, target: target || undefined } : [];
  });
}

/** The full name of the branch that is checked out, or else the commit. */
export async function currentHead(context: RepoContext): Promise<{ branch?: string; id?: string }> {
  const { exitCode, stdout } = await tryGit(context, ['symbolic-ref', '--quiet', 'HEAD']);
  if (exitCode === 0) return { branch: stdout.toString().trim() };
  return { id: (await git(context, ['rev-parse', 'HEAD'])).toString().trim() };
}
