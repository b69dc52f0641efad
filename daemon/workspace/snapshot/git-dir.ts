// A snapshot is a repository of its own, which borrows the real one's objects and settings and has
// a copy of its refs. So a step's `git add`, `git stash` or `git commit` changes nothing of the user's.
import fs from 'node:fs';
import path from 'node:path';
import { currentHead, listRefs } from '../../git/refs.js';
import type { RepoContext, Repository } from '../../git/repository.js';
import { withoutRepositoryVariables } from '../../git/run.js';
import { lstatOrNothing } from '../../system/inputs.js';
import { namesIn } from '../../system/reading.js';
import { remove } from '../layout.js';

/** A commit, and the branch that is to be checked out at it. */
export interface Head {
  id: string;
  /** A full ref name. Default: the branch that the real worktree is on. */
  branch?: string;
}

/** What git and hookd keep in a git directory. All else there belongs to hooks and other tools. */
const NOT_SHARED =
  /^([A-Z_]+|.*\.lock|(shared)?index.*|config.*|objects|refs|packed-refs|reftable|logs|hooks|info|shallow|worktrees|modules|rebase-.*|sequencer|commondir|gitdir|rr-cache|fsmonitor.*|gc\..*|hookd)$/;
const COPIED = ['shallow', 'info/exclude', 'info/attributes'];
/** Hooks look at these to learn that a merge is being concluded. */
const MERGE_STATE = ['MERGE_HEAD', 'MERGE_MSG'];

export function snapshotContext(real: RepoContext, root: string): RepoContext {
  const gitDir = path.join(root, '.git');
  return {
    ...real,
    cwd: root,
    env: { ...withoutRepositoryVariables(real.env), PWD: root },
    repo: { ...real.repo, root, gitDir, commonDir: gitDir, bare: false },
    indexFile: path.join(gitDir, 'index'),
  };
}

/** Make all of it afresh but the index, whose stat data saves reading every file again. */
export async function prepareGitDir(
  real: RepoContext,
  { repo: { gitDir } }: RepoContext,
  commit: Head | undefined,
): Promise<void> {
  const [refs, current] = await Promise.all([listRefs(real), currentHead(real)]);
  const write = (name: string, text: string): void => {
    fs.mkdirSync(path.dirname(path.join(gitDir, name)), { recursive: true });
    fs.writeFileSync(path.join(gitDir, name), text);
  };
  if (!lstatOrNothing(gitDir)?.isDirectory()) remove(gitDir);
  for (const name of namesIn(gitDir)) if (name !== 'index') remove(path.join(gitDir, name));

  const objects = real.env.GIT_OBJECT_DIRECTORY ?? path.join(real.repo.commonDir, 'objects');
  write('objects/info/alternates', `${path.resolve(real.cwd, objects)}\n`);
  write('config', settingsOf(real.repo));
  fs.mkdirSync(path.join(gitDir, 'refs'));
  const direct = refs.filter(({ target }) => !target);
  write('packed-refs', direct.map(({ id, name }) => `${id} ${name}\n`).join(''));
  for (const { name, target } of refs) if (target) write(name, `ref: ${target}\n`);
  const branch = commit?.branch ?? current.branch;
  if (commit && branch) write(branch, `${commit.id}\n`);
  write('HEAD', branch ? `ref: ${branch}\n` : `${commit?.id ?? current.id}\n`);

  const copy = (folder: string, name: string): void => {
    const file = path.join(folder, name);
    if (fs.existsSync(file)) write(name, fs.readFileSync(file, 'utf8'));
  };
  for (const name of COPIED) copy(real.repo.commonDir, name);
  for (const name of commit ? [] : MERGE_STATE) copy(real.repo.gitDir, name);
  // Git LFS keeps its objects here, git-crypt its keys, and hooks their caches and logs.
  for (const folder of new Set([real.repo.gitDir, real.repo.commonDir])) {
    for (const name of namesIn(folder).filter((each) => !NOT_SHARED.test(each))) {
      const link = path.join(gitDir, name);
      if (!lstatOrNothing(link)) fs.symlinkSync(path.join(folder, name), link);
    }
  }
}

/** Move what steps have newly put in the snapshot's git directory to the real one. */
export function returnHooksFiles(real: Repository, { gitDir }: Repository): void {
  for (const name of namesIn(gitDir).filter((each) => !NOT_SHARED.test(each))) {
    const [made, place] = [path.join(gitDir, name), path.join(real.commonDir, name)];
    if (lstatOrNothing(made)?.isSymbolicLink() || lstatOrNothing(place)) continue;
    fs.cpSync(made, place, { recursive: true, verbatimSymlinks: true });
  }
}

function settingsOf({ gitDir, commonDir, objectFormat }: Repository): string {
  const quoted = (file: string): string => `"${file.replace(/["\\]/g, '\\$&')}"`;
  const included = [path.join(commonDir, 'config'), path.join(gitDir, 'config.worktree')];
  return `[include]
${included.map((file) => `\tpath = ${quoted(file)}`).join('\n')}
[core]
\trepositoryFormatVersion = 1
\tbare = false
\thooksPath = /dev/null
\tsparseCheckout = false
\tsplitIndex = false
\tignoreStat = false
\tfsmonitor =
[extensions]
\tobjectFormat = ${objectFormat}
[submodule]
\trecurse = false
[gc]
\tauto = 0
[maintenance]
\tauto = false
`;
}
