// The same scenario under pre-commit and under hookd must print the same and change the same.
import path from 'node:path';
import t from 'tap';
import { shell } from '../support/hooks.js';
import { CLI, localHooks, Sandbox } from '../support/sandbox.js';
import { needs, pythonTools } from '../support/tools.js';

const HOOKS = [
  shell('pass', 'true', { name: '名前 is wide', alias: 'other-name' }),
  shell('fail', 'echo; echo "  out"; echo err >&2; exit 3', { files: '\\.txt$' }),
  shell('nothing', 'false', { files: '\\.none$' }),
  shell('always', 'echo "$# $PRE_COMMIT $PRE_COMMIT_FROM_REF"; false', {
    always_run: true,
    pass_filenames: false,
  }),
  shell('fixer', 'echo fixed >> "$1"', { files: '^a' }),
  shell('same-bytes', 'cp "$1" .git/copy; cat .git/copy > "$1"', { files: '^a' }),
  shell('stranger', 'echo more >> untouched'),
  shell('mode', 'chmod +x untouched'),
  shell('untracked', 'touch new-file'),
  shell('stager', 'echo staged >> b.txt; git add b.txt', { require_serial: true }),
  { id: 'refuse', language: 'fail', entry: 'Not this file', files: '^b' },
  { id: 'grep', language: 'pygrep', entry: '(?i)todo', types_or: ['plain-text', 'python'] },
  shell('by-hand', 'false', { stages: ['manual'] }),
  shell('message', 'cat "$1"; false', { stages: ['commit-msg'] }),
];

const SCENARIOS = [
  [[]],
  [[], { SKIP: 'fail, other-name' }],
  [['--all-files', '--fail-fast']],
  [['--files', 'b.txt', '--show-diff-on-failure']],
  [['fixer', '--color', 'always']],
  [['other-name']],
  [['--hook-stage', 'manual', 'by-hand']],
  [['--hook-stage', 'commit-msg', '--commit-msg-filename', 'untouched', 'message']],
  [['--from-ref', 'HEAD~1', '--to-ref', 'HEAD', 'always']],
];

t.test('pre-commit agrees', needs('python3'), async (t) => {
  const preCommit = path.join(await pythonTools(), 'pre-commit');
  const sandbox = new Sandbox(t);
  const repo = sandbox.repo({ ...localHooks(HOOKS), untouched: 'x\n' }).install();
  repo.stage({ 'a.txt': '1\n' }).commit('-n');
  const outcome = (tool, args, env) => {
    repo.git('reset', '-q', '--hard');
    repo.stage({ 'a.txt': 'ToDo\n', 'b.txt': '2\n' });
    const { code, stdout } = repo.run([...tool, 'run', ...args], { env });
    return {
      code,
      stdout,
      changes: repo.git('diff', 'HEAD'),
      staged: repo.git('diff', '--cached'),
    };
  };
  for (const [args, env] of SCENARIOS) {
    t.same(
      outcome([process.execPath, CLI], args, env),
      outcome([preCommit], args, env),
      `run ${args.join(' ')}`,
    );
  }
});

t.test('in a linked worktree the message file has the name that git gave', async (t) => {
  const sandbox = new Sandbox(t);
  const hook = shell('message', 'echo "got $1"', { stages: ['commit-msg'], verbose: true });
  const repo = sandbox.repo(localHooks([hook])).install('--hook-type', 'commit-msg');
  repo.git('worktree', 'add', '-q', '../linked');
  const { output } = sandbox.folder('linked').commit('--allow-empty');
  t.match(output, `got ${repo.path('.git/worktrees/linked/COMMIT_EDITMSG')}\n`);
});
