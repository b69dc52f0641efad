import t from 'tap';
import { noTodo, recorder, seen } from '../support/hooks.js';
import { localHooks, Sandbox } from '../support/sandbox.js';

const sandbox = new Sandbox(t);
const repo = sandbox.repo({
  ...localHooks([recorder({ groups: ['fast'] }), noTodo]),
  'a.txt': 'TODO\n',
  'src/b.js': '',
  'src/deep/c.js': '',
});

t.test('status starts nothing', async (t) => {
  const { code, stdout } = repo.hookd('status', '--json');
  t.equal(code, 0);
  t.match(JSON.parse(stdout), {
    running: false,
    pid: null,
    socket: /\.sock$/,
    version: /^\d/,
    repositories: [{ config: { path: '.pre-commit-config.yaml' } }],
  });
  t.same(sandbox.daemonPids(), []);
  t.equal(sandbox.folder('elsewhere').hookd('status').code, 0);
  repo.install().stage({ 'src/last.js': '' }).commit('-n');
});

t.test('choosing files and hooks', async (t) => {
  const given = (...args) => (repo.hookd(...args), seen(repo));
  t.same(given('run', '-d', 'src/deep', '--files', 'a.txt'), ['a.txt', 'src/deep/c.js']);
  t.same(given('-C', 'src', 'run', '--files', 'b.js'), ['src/b.js']);
  t.same(given('run', '--glob', '**/c.js'), ['src/deep/c.js']);
  t.same(given('run', '--last-commit'), ['src/last.js']);
  t.same(given('run', '-a', '--dry-run'), []);
  t.same(given('run', '-a', '--no-group', 'fast'), []);
  t.equal(repo.hookd('run', '-a', '--group', 'fast').code, 0);
  t.equal(repo.hookd('run', '-a', '--skip', 'no-todo').code, 0);
  t.match(repo.hookd('run', '-aq').stdout, /^no-todo\.+Failed/);
  t.match(repo.hookd('run', '-aqq'), { code: 1, output: /^$/ });
});

t.test('--json, and history', async (t) => {
  const run = JSON.parse(repo.hookd('run', '-a', '--json').stdout);
  t.match(run, {
    status: 'failed',
    steps: [
      { runner: 'process', files: 5 },
      { runner: 'built-in', exitCode: 1, output: 'a.txt:1:TODO' },
    ],
  });
  t.match(repo.hookd('history', run.id).stdout, /failed +no-todo +built-in[^]*a.txt:1:TODO/);
  t.match(repo.hookd('status').stdout, run.id);
  t.match(repo.hookd('logs').stdout, `run id=${run.id}`);
});

t.test('mistakes name their cause and remedy, with no stack', async (t) => {
  const fails = (result, code, pattern) => {
    t.match(result, { code, stderr: pattern });
    t.notMatch(result.output, /\n\s+at /);
  };
  fails(repo.hookd('run', 'no-tod'), 1, /No hook with id `no-tod`.*Did you mean `no-todo`/);
  fails(repo.hookd('run', '--hook-stage', 'pre-comit'), 2, 'Did you mean `pre-commit`');
  fails(repo.hookd('run', '--hook-stage', 'commit-msg'), 1, '--commit-msg-filename');
  fails(repo.hookd('run', '--from-ref', 'nowhere'), 1, 'Check that both refs exist');
  fails(repo.hookd('run', '--al-files'), 2, '--all-files');
  fails(repo.hookd('instal'), 2, 'install');
  fails(sandbox.folder('elsewhere').hookd('run'), 1, /not in a git repository[^]*git init/);

  fails(repo.write(localHooks([])).stage({ d: '' }).commit(), 1, 'git add .pre-commit-config.yaml');
  fails(
    repo.stage({ '.pre-commit-config.yaml': 'repos:\n- repo: local\n  hooks: 3\n' }).commit(),
    1,
    /yaml:3.*hooks/,
  );
  repo.git('rm', '-qf', '.pre-commit-config.yaml');
  fails(repo.commit(), 1, /No hook config[^]*--allow-missing-config/);
  t.equal(repo.install('--allow-missing-config').commit().code, 0);
});
