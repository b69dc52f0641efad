import t from 'tap';
import { Sandbox } from '../support/sandbox.js';

const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });
const local = { id: 'show', name: 'show', entry: 'echo', language: 'system', verbose: true };
const repos = [
  { repo: '/absent/one', rev: 'v1.0', hooks: [{ id: 'remote' }] },
  { repo: '/absent/two', rev: 'v1.0', hooks: [{ id: 'later', stages: ['manual'] }] },
  { repo: 'local', hooks: [local] },
];
const repo = sandbox.repo({ '.pre-commit-config.yaml': JSON.stringify({ repos }), old: '' });

t.test('a hook that will not run needs no clone', async (t) => {
  t.match(repo.hookd('install'), { code: 0, stdout: /pre-commit +remote, show\n/ });
  repo.stage({ a: '' });
  t.equal(repo.hookd('run', 'show').code, 0);
  t.equal(repo.hookd('run', '--skip', 'remote').code, 0);
  t.match(repo.hookd('run'), { code: 1, stderr: 'Could not clone /absent/one' });
  t.match(repo.run(['git', 'commit', '-m', 'x'], { env: { SKIP: 'remote' } }), {
    code: 0,
    output: /remote\.+.*Skipped/,
  });
});

t.test('the start of a flag will do, as under pre-commit', async (t) => {
  t.match(repo.hookd('run', 'show', '--all', '--show-diff', '--col=never'), {
    code: 0,
    stdout: /\bold\b/,
  });
  t.equal(repo.hookd('run', '--f').code, 2);
});
