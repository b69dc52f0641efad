import t from 'tap';
import { lastRun, noTodo, shell } from '../support/hooks.js';
import { CLI, inBothModes, localHooks, waitFor } from '../support/sandbox.js';

inBothModes(t, async (t, sandbox, mode) => {
  const make = (name, hooks, files = {}) =>
    sandbox.repo({ ...localHooks(hooks), ...files }, { name }).install();

  t.test('two fixers on one file run in config order', async (t) => {
    const repo = sandbox
      .repo(
        {
          'hookd.yaml': 'repos: [{repo: builtin, hooks: [{id: trailing-whitespace}]}]\n',
          ...localHooks([
            shell('first', 'sleep 0.2; echo "1 " >> "$1"', { files: 'txt' }),
            shell('second', 'echo "2 " >> "$1"', { files: 'txt' }),
          ]),
        },
        { name: 'order' },
      )
      .install();
    t.equal(
      repo
        .stage({ 'a.txt': '0\n' })
        .commit()
        .output.match(/files were modified/g).length,
      3,
    );
    t.equal(repo.read('a.txt'), '0\n1\n2\n');
  });

  t.test('a pattern that backtracks without end', async (t) => {
    const repo = make('regex', [{ id: 'slow', entry: 'true', files: '^(a+)+$' }]);
    const other = make('bystander', [noTodo]).stage({ 'a.txt': 'fine\n' });
    const stuck = repo.stage({ [`${'a'.repeat(60)}!`]: '' }).start(['git', 'commit', '-qm', 'x']);
    if (mode === 'daemon') {
      await waitFor(() => repo.hookd('history').stdout.includes('running') || stuck.output);
    }
    t.equal(other.commit().code, 0);
    t.match(await stuck.done, { code: 1, output: '`^(a+)+$`' });
  });

  t.test('a step in a subfolder of a linked worktree', async (t) => {
    const script =
      'test "$(git rev-parse --show-prefix)" = sub/ && git diff --cached --name-only && echo "given $1"';
    const main = make('subfolder', [shell('where', script, { verbose: true })], {
      'hookd.yaml': 'overrides: {where: {dir: sub}}\n',
      'sub/a': '1\n',
    });
    const linked = sandbox.folder('linked');
    main.git('worktree', 'add', '-q', linked.dir);
    for (const repo of [main, linked]) {
      t.match(repo.write({ 'sub/a': '2\n' }).commit('-a'), { code: 0, output: 'sub/a\ngiven a' });
    }
  });

  t.test("a hook's own git command fires hooks", async (t) => {
    const outer = shell(
      'outer',
      '[ -n "$INNER" ] || INNER=1 git hook run pre-commit; echo "$INNER$(cat a)" >> .git/log',
    );
    const repo = make('nested', [outer]).stage({ a: 'staged\n' }).write({ a: 'edited\n' });
    t.equal(repo.commit().code, 0);
    t.equal(repo.read('.git/log'), '1staged\nstaged\n');
    t.equal(repo.read('a'), 'edited\n');
  });

  t.test(
    'the same from a hook that clears its environment',
    { skip: process.platform !== 'linux' && 'needs Linux' },
    async (t) => {
      const kept = ['PATH', 'HOME', 'HOOKD_HOME', 'HOOKD_NO_DAEMON']
        .map((name) => `${name}="$${name}"`)
        .join(' ');
      const repo = make('cleared', [
        shell(
          'outer',
          `[ -n "$INNER" ] || env -i ${kept} INNER=1 git hook run pre-commit; cat a >> .git/log`,
        ),
      ]);
      t.equal(repo.stage({ a: 'staged\n' }).write({ a: 'edited\n' }).commit().code, 0);
      t.same([repo.read('.git/log'), repo.read('a')], ['staged\nstaged\n', 'edited\n']);
    },
  );

  t.test('reading stdin, leaving a child behind, and printing without end', async (t) => {
    const repo = make('unruly', [
      shell('stdin', 'test -z "$(cat)"'),
      shell('child', 'sleep 600 & echo $! > .git/child'),
      shell('flood', 'echo first; head -c 200000000 /dev/zero | tr "\\0" x; echo last; exit 3'),
    ]);
    const { code, output } = repo
      .stage({ a: '' })
      .run(['git', 'commit', '-qm', 'x'], { input: 'typed' });
    process.kill(Number(repo.read('.git/child')));
    t.equal(code, 1);
    t.ok(/stdin\.+Passed\nchild\.+Passed\nflood\.+Failed/.test(output));
    t.ok(
      /first\nx+\n\[hookd left out \d+ bytes of output\]\nx+last/.test(output) &&
        output.length < 5e6,
    );
  });

  t.test("hooks get the caller's environment and umask, and nobody else does", async (t) => {
    const repo = make('caller', [
      shell('show', 'echo "${#SECRET} $(umask) $PRE_COMMIT" > .git/shown'),
    ]);
    repo
      .stage({ a: '' })
      .run(['sh', '-c', 'umask 027; git commit -qm x'], { env: { SECRET: 'hunter2\n"\\' } });
    t.equal(repo.read('.git/shown'), '10 0027 1\n');
    repo.stage({ b: '' }).commit();
    t.match(repo.read('.git/shown'), /^0 /);
    t.equal(lastRun(repo).status, 'passed');
    t.equal(repo.run(['grep', '-r', 'hunter2', sandbox.env.HOOKD_HOME]).code, 1);
  });

  t.test('a rebase with nothing to run starts no process of its own', async (t) => {
    const repo = make('rebase', [{ ...noTodo, stages: ['pre-commit'] }]);
    for (let n = 0; n < 3; n++) repo.stage({ [n]: '' }).commit('-n');
    repo.install('-t', 'post-commit', '-t', 'prepare-commit-msg').commit('-n', '--allow-empty');
    const trace = repo.path('.git/trace');
    const result = repo.run(['git', 'rebase', '-qf', 'HEAD~4'], { env: { GIT_TRACE: trace } });
    t.match(result, { code: 0, output: /^$/ });
    t.notMatch(repo.read('.git/trace'), /built-in: git (status|checkout-index)/);
    t.match(repo.run([process.execPath, CLI, 'history']).stdout, 'No runs yet');
  });
});
