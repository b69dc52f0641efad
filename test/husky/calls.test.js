// A call to lint-staged among the other lines of a script.
import fs from 'node:fs';
import t from 'tap';
import { compare, json, observe, project } from '../lint-staged/twins.js';
import { inBothModes, Sandbox, waitFor } from '../support/sandbox.js';

const sandbox = new Sandbox(t);
const LINES = '\n1\n2\n3\n4\n5\n6\n';
const partlyStage = (repo, name) =>
  repo.stage({ [name]: `fixme${LINES}` }).write({ [name]: `fixme${LINES}mine\n` });

t.test('each line sees what it would under the real tools', async (t) => {
  const files = {
    '.husky/pre-commit': [
      'show before web/a.js',
      'echo fixme > web/made.js && git add web/made.js',
      'if [ -z "$NEVER" ]; then',
      '  cd web && PATH=../node_modules/.bin:$PATH',
      '  WHO=me lint-staged --relative || { note caught; exit 1; }',
      'fi',
      'show after a.js',
      'git -C .. show :web/a.js | show index',
    ].join('\n'),
    'web/package.json': json({
      'lint-staged': {
        '*.js': ['upper', 'show during', `sh -c 'note "$WHO" "$@"; [ -z "$FAIL" ]' -`],
      },
    }),
    'web/a.js': `start${LINES}`,
  };
  const [passed, failed] = compare(t, sandbox, files, (repo) => [
    observe(partlyStage(repo, 'web/a.js')),
    { log: observe(repo.stage({ 'web/b.js': 'x\n' }), undefined, { FAIL: '1' }).log.slice(-1) },
  ]);
  t.same(passed.log, [
    'before: fixme 1 2 3 4 5 6 mine ',
    'during: FIXED 1 2 3 4 5 6 FIXED ',
    'me in /repo/web: [a.js][made.js]',
    'after: FIXED 1 2 3 4 5 6 mine ',
    'index: FIXED 1 2 3 4 5 6 ',
  ]);
  t.match(passed.output, /\*\.js: upper\.+Passed/);
  t.same(failed.log, ['caught in /repo/web: []']);
});

t.test('as people write it, with no Node started', async (t) => {
  const scripts = { precommit: 'lint-staged -r', 'lint-staged': 'lint-staged' };
  const repo = project(sandbox, {
    '.husky/pre-commit': '',
    'package.json': json({ scripts, 'lint-staged': { '*.js': 'note js' } }),
  }).install();
  for (const name of ['node', 'npx', 'npm', 'pnpm', 'yarn', 'bunx']) {
    repo.write({ [`node_modules/.bin/${name}`]: '#!/bin/sh\nrefuse\n' });
  }
  const calls = [
    'npx lint-staged',
    'npx --no -- lint-staged',
    'pnpm exec lint-staged',
    'yarn lint-staged',
    'bunx lint-staged',
    './node_modules/.bin/lint-staged',
    'npm run precommit',
  ];
  repo.write({ '.husky/pre-commit': calls.join('\n') });
  const { passed, log } = observe(repo.stage({ 'a.js': '' }));
  t.ok(passed);
  t.same(log, [...Array(6).fill('js in /repo: [/repo/a.js]'), 'js in /repo: [a.js]']);
});

t.test('overlays, SKIP, and a linked worktree', async (t) => {
  const files = {
    '.husky/pre-commit': 'cd web\nnpx lint-staged\n',
    'web/.lintstagedrc': '"*.js": [upper, refuse, note skipped]\n',
    'hookd.yaml': json({
      overrides: { refuse: { warn_only: true } },
      repos: [
        {
          repo: 'local',
          hooks: [
            { id: 'own', name: 'own', language: 'system', entry: 'sh -c "echo own >> $LOG"' },
          ],
        },
      ],
    }),
  };
  const main = project(sandbox, files).install();
  main.git('worktree', 'add', '-q', '../linked');
  const linked = sandbox.folder('linked');
  fs.symlinkSync(main.path('node_modules'), linked.path('node_modules'));
  const seen = observe(linked.stage({ 'web/a.js': 'fixme\n' }), undefined, { SKIP: 'note' });
  t.match(seen, { passed: true, committed: /\+FIXED/ });
  t.same(seen.log, ['refused', 'own']);
});

t.test('the call works on the files that hookd was asked for', async (t) => {
  const files = {
    '.husky/pre-commit': 'true\nlint-staged\n',
    '.lintstagedrc': '"*.js": upper\n',
    'a.js': 'fixme\n',
    'b.js': 'fixme\n',
  };
  const repo = project(sandbox, files).install();
  const after = (...args) => [repo.hookd(...args).code, repo.read('a.js') + repo.read('b.js')];
  t.same(after('check', '--all-files'), [1, 'fixme\nfixme\n']);
  t.same(after('run', '--files', 'a.js'), [0, 'FIXED\nfixme\n']);
  t.same(after('run', '--all-files'), [0, 'FIXED\nFIXED\n']);
});

t.test('inside a run that has already hidden the unstaged work', async (t) => {
  const files = {
    '.husky/pre-commit': 'show before a.js\nlint-staged\n',
    '.lintstagedrc': '"*.js": upper\n',
    'hookd.yaml': 'stash: true\n',
    'a.js': `start${LINES}`,
  };
  const repo = project(sandbox, files).install();
  const seen = observe(partlyStage(repo, 'a.js'));
  t.same([seen.passed, seen.log], [true, ['before: fixme 1 2 3 4 5 6 ']]);
  t.same(
    [repo.git('show', 'HEAD:a.js'), repo.read('a.js')],
    [`FIXED${LINES}`, `FIXED${LINES}mine\n`],
  );
});

inBothModes(t, async (t, sandbox, mode) => {
  const files = {
    '.husky/pre-commit': 'true\nlint-staged\nnote never\n',
    '.lintstagedrc': `"*.js": sh -c 'touch .git/started; sleep 60'\n`,
    'a.js': `start${LINES}`,
  };
  const repo = project(sandbox, files).install();
  const interrupt = async (stop) => {
    fs.rmSync(repo.path('.git/started'), { force: true });
    const git = partlyStage(repo, 'a.js').start(['git', 'commit', '-qm', 'change']);
    await waitFor(() => repo.exists('.git/started'));
    t.notMatch(repo.read('a.js'), 'mine', 'the edit is hidden');
    stop(git);
    t.not((await git.done).code, 0);
    t.equal(repo.read('a.js'), `fixme${LINES}mine\n`, 'and comes back');
  };
  await interrupt((git) => process.kill(-git.pid, 'SIGINT'));
  if (mode === 'daemon') await interrupt(() => process.kill(sandbox.daemonPids()[0], 'SIGKILL'));
});
