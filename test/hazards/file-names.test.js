import fs from 'node:fs';
import t from 'tap';
import { noTodo, recorder, seen, shell } from '../support/hooks.js';
import { inBothModes, localHooks } from '../support/sandbox.js';

inBothModes(t, async (t, sandbox) => {
  const make = (name, hooks, files = {}, init = []) =>
    sandbox.repo({ ...localHooks(hooks), ...files }, { name, init }).install();

  t.test('deleted, renamed and symlinked paths', async (t) => {
    const repo = make('paths', [recorder(), recorder({ id: 'links', types: ['symlink'] })], {
      gone: 'a\n',
      old: 'some text\n',
    });
    repo.git('rm', '-q', 'gone');
    repo.git('mv', 'old', 'new');
    fs.symlinkSync('nowhere', repo.path('link'));
    repo.git('add', 'link');
    t.equal(repo.commit().code, 0);
    t.same(seen(repo), ['link', 'new']);
  });

  t.test('a conflict lists each path once, and a merge only its own files', async (t) => {
    const repo = make('merge', [recorder({ exclude: 'yaml' })], { both: 'base\n' });
    repo.git('checkout', '-qb', 'side');
    repo.stage({ both: 'side\n', theirs: 'x\n' }).commit('-n');
    repo.git('checkout', '-q', 'main');
    repo.stage({ both: 'main\n' }).commit('-n');
    repo.run(['git', 'merge', 'side']);
    t.match(repo.hookd('run'), { code: 1, stderr: /unmerged files, such as both/ });
    t.equal(repo.hookd('run', '--all-files').code, 0);
    t.same(seen(repo), ['both', 'theirs']);
    t.equal(repo.stage({ both: 'main\n', extra: 'y\n' }).commit().code, 0);
    t.same(seen(repo), ['both', 'extra']);
  });

  t.test('awkward names arrive whole', async (t) => {
    const names = [
      'a b',
      "it's",
      '"q"',
      '$(touch pwned)',
      '[ab]',
      '*',
      'new\nline',
      'HEAD',
      ':(top)x',
      'é 日本',
      'back\\slash',
    ];
    const repo = make('names', [recorder()], { a: 'unrelated\n' });
    repo.stage(Object.fromEntries([...names, '--help'].map((name) => [name, 'staged\n'])));
    repo.write({ '*': 'edited\n', '[ab]': 'edited\n', a: 'edited\n' });
    t.equal(repo.commit().code, 0);
    t.same(seen(repo), [...names, './--help'].sort(), 'and none can be taken for an option');
    t.same(
      [repo.read('*'), repo.read('[ab]'), repo.exists('pwned')],
      ['edited\n', 'edited\n', false],
    );

    fs.writeFileSync(Buffer.from(`${repo.dir}/caf\xe9`, 'latin1'), 'x\n');
    repo.git('add', '-A');
    t.match(repo.commit(), { code: 1, output: /is not UTF-8.*\nRename the file/ });
  });

  t.test('a SHA-256 repository', async (t) => {
    const repo = sandbox.repo(undefined, { name: 'sha256', init: ['--object-format=sha256'] });
    repo
      .stage({ ...localHooks([noTodo]), 'a.txt': 'TODO\n' })
      .install('-t', 'pre-commit', '-t', 'pre-push');
    t.equal(repo.commit().code, 1, 'first commit');
    t.equal(repo.stage({ 'a.txt': 'done\n' }).write({ 'a.txt': 'TODO\n' }).commit().code, 0);
    t.equal(repo.commit('-an').code, 0);
    const remote = sandbox.repo(undefined, {
      name: 'sha256.git',
      init: ['--bare', '--object-format=sha256'],
    });
    t.match(repo.run(['git', 'push', remote.dir, 'main']), { code: 1, output: /a.txt:1:TODO/ });
  });

  t.test('10,000 files and a large environment', async (t) => {
    const repo = make('many', [shell('count', 'echo $# >> .git/counts')]);
    const prefix = 'a-rather-long-folder-name/'.repeat(9);
    repo.write({ [`${prefix}0`]: '' });
    for (let n = 1; n < 10_000; n++) fs.linkSync(repo.path(`${prefix}0`), repo.path(prefix + n));
    repo.git('add', '-A');
    t.equal(
      repo.run(['git', 'commit', '-qm', 'many'], { env: { LARGE: 'x'.repeat(60_000) } }).code,
      0,
    );
    t.equal(
      repo
        .read('.git/counts')
        .trim()
        .split('\n')
        .reduce((sum, n) => sum + Number(n), 0),
      10_000,
    );
  });
});
