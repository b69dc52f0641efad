import t from 'tap';
import { CLI, Sandbox } from '../support/sandbox.js';

const sandbox = new Sandbox(t);
const json = JSON.stringify;
const repoWith = (t, files) => sandbox.repo(files, { name: t.name }).install();

t.test('hooks added to husky judge what is staged', async (t) => {
  const hook = { id: 'wip', name: 'wip', language: 'pygrep', entry: 'WIP', files: 'txt' };
  const repo = repoWith(t, {
    '.husky/pre-commit': 'true\n',
    'hookd.yaml': json({ repos: [{ repo: 'local', hooks: [hook] }] }),
  });
  t.match(repo.stage({ 'a.txt': 'WIP\n' }).write({ 'a.txt': 'done\n' }).commit(), {
    code: 1,
    output: /a.txt:1:WIP/,
  });
  t.equal(repo.read('a.txt'), 'done\n');
  t.equal(repo.hookd('validate-config', '.husky/pre-commit').code, 0);
});

t.test('stash hides every unstaged change under lefthook', async (t) => {
  const repo = repoWith(t, {
    'lefthook.yml': json({ 'pre-commit': { jobs: [{ run: 'grep -q old other' }] } }),
    'hookd.yaml': 'stash: true\n',
    other: 'old\n',
  });
  t.equal(repo.stage({ a: '' }).write({ other: 'new\n' }).commit().code, 0);
  t.equal(repo.read('other'), 'new\n');
});

t.test('cache holds the passes of an hk step, and not its skips', async (t) => {
  const lint = {
    glob: '*.txt',
    check: 'grep -q good {{files}}',
    condition: 'exec("printf $ON") == "1"',
  };
  const repo = repoWith(t, {
    'hk.json': json({ hooks: { 'pre-commit': { steps: { lint } } } }),
    'hookd.yaml': 'overrides: {lint: {cache: true}}\n',
  });
  const run = (ON) => {
    const { stdout } = repo.run([process.execPath, CLI, 'run', '--json'], { env: { ON } });
    const [{ status, runner }] = JSON.parse(stdout).steps;
    return status === 'passed' ? runner : status;
  };
  repo.stage({ 'a.txt': 'bad\n' });
  t.same([run('0'), run('1')], ['skipped', 'failed']);
  repo.stage({ 'a.txt': 'good\n' });
  t.same([run('1'), run('1')], ['process', 'cached']);
});

t.test('a script and its call to lint-staged', async (t) => {
  const repo = repoWith(t, {
    '.husky/pre-commit': 'echo more >> a.txt\nnpx lint-staged\n',
    '.husky/pre-push': 'echo more >> a.txt\n',
    '.lintstagedrc': json({ '*.txt': 'cat' }),
    'a.txt': '',
  });
  t.equal(repo.hookd('list').stdout, '.:pre-commit\n.:cat\n.:pre-push\n');
  repo.write({ '.husky/pre-commit': 'echo more >> a.txt\n' });
  t.match(repo.hookd('check').stdout, /it would change a.txt/, 'check says what a script did');
});
