// Small hooks that tests observe and steer.
import { waitFor } from './sandbox.js';

/** Appends its arguments, NUL-terminated, to `.git/seen`. Read them with `seen`. */
export function recorder(fields = {}) {
  const script = 'for f; do printf "%s\\0" "$f"; done >> "$(git rev-parse --git-common-dir)/seen"';
  return { id: 'record', entry: `sh -c '${script}' --`, require_serial: true, ...fields };
}

export function seen(repo) {
  if (!repo.exists('.git/seen')) return [];
  const names = repo.read('.git/seen').split('\0').slice(0, -1);
  repo.write({ '.git/seen': '' });
  return names.sort();
}

/** Writes its pid to `.git/paused` and waits for `.git/go`. */
export function pauser(fields = {}) {
  const script =
    'echo $$ > .git/pid; mv .git/pid .git/paused; until [ -e .git/go ]; do sleep 0.05; done';
  return { id: 'pause', entry: `sh -c '${script}' --`, require_serial: true, ...fields };
}

export async function paused(repo) {
  await waitFor(() => repo.exists('.git/paused'));
  return Number(repo.read('.git/paused'));
}

export const noTodo = { id: 'no-todo', entry: 'TODO', language: 'pygrep', files: '\\.txt$' };

/** A hook that is one shell line. Its files are "$@". */
export function shell(id, line, fields = {}) {
  return { id, entry: 'sh -c', args: [line, '--'], ...fields };
}

export function lastRun(repo) {
  return JSON.parse(repo.hookd('history', 'last', '--json').stdout);
}
