import { spawn } from 'node:child_process';
import type { RepoContext } from '../../git/repository.js';
import { withoutRepositoryVariables } from '../../git/run.js';
import { CLI_PATH } from '../../system/installation.js';

/**
 * Start a shell that restores hidden files if this process is killed, and return the function that
 * dismisses it. A daemon needs none, because the shim that waits for it does the same.
 */
export function startWatchdog({ repo, env }: RepoContext): () => void {
  const recover = [process.execPath, CLI_PATH, 'hook', 'recover'];
  // The pipe closes without a line only when this process dies.
  const child = spawn('sh', ['-c', 'read -r dismissed || exec "$@"', 'sh', ...recover], {
    cwd: repo.root,
    env: { ...withoutRepositoryVariables(env), GIT_DIR: repo.gitDir, GIT_WORK_TREE: repo.root },
    // In a session of its own, so that a signal to git's process group does not reach it.
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    windowsHide: true,
  });
  // Without it, the next run restores the files.
  child.on('error', () => {}).unref();
  child.stdin.on('error', () => {});
  return () => void child.stdin.end('\n');
}
