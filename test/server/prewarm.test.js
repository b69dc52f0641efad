import fs from 'node:fs';
import t from 'tap';
import { lastRun } from '../support/hooks.js';
import { call } from '../support/rpc.js';
import { Sandbox, waitFor } from '../support/sandbox.js';
import { needs } from '../support/tools.js';

t.test('pre-warming after a checkout', needs('npm'), async (t) => {
  const sandbox = new Sandbox(t);
  const marks = sandbox.folder('marks');
  const hookRepo = sandbox.repo(undefined, { name: 'hook' });
  // Installing a release runs its code, which leaves a mark.
  for (const rev of ['v1', 'v2', 'v3', 'v4']) {
    const prepack = `echo x >> ${marks.path(rev)}; while [ -e ${marks.path('hold')} ]; do sleep 0.05; done`;
    hookRepo
      .stage({
        '.pre-commit-hooks.yaml': '- {id: hello, name: hello, entry: hello, language: node}\n',
        'package.json': JSON.stringify({
          name: 'hello',
          version: '1.0.0',
          bin: 'hello.js',
          scripts: { prepack },
        }),
        'hello.js': '#!/usr/bin/env node\n',
      })
      .commit();
    hookRepo.git('tag', rev);
  }
  const config = (rev) => ({
    '.pre-commit-config.yaml': `repos: [{repo: "${hookRepo.dir}", rev: ${rev}, hooks: [{id: hello}]}]\n`,
  });
  const origin = sandbox.repo(config('v1'), { name: 'origin' });
  for (const [branch, rev] of [
    ['stranger', 'v2'],
    ['other', 'v4'],
  ]) {
    origin.git('checkout', '-qb', branch, 'main');
    origin.stage(config(rev)).commit();
  }
  origin.git('checkout', '-q', 'main');
  const repo = sandbox.folder('clone');
  repo.git('clone', '-q', origin.dir, '.');
  repo.install();
  const state = (wanted) =>
    waitFor(
      async () => (await call(sandbox, 'daemon.status')).repositories[0]?.warming.state === wanted,
    );

  t.match(repo.hookd('warm'), { code: 0, stdout: 'Ready' });
  t.ok(marks.exists('v1'), "what origin's default branch has is trusted");

  t.equal(repo.run(['git', 'checkout', '-q', 'stranger']).output, '');
  await state('awaiting-trust');
  t.match(repo.hookd('status').stdout, 'awaiting trust: .pre-commit-config.yaml');
  t.match(repo.hookd('warm'), { code: 1, stderr: 'hookd trust' });
  t.notOk(marks.exists('v2'), "a checkout runs no stranger's code");
  t.match(repo.hookd('history').stdout, 'No runs yet', 'and no hooks');
  t.match(repo.hookd('trust'), { code: 0, stdout: 'Approved .pre-commit-config.yaml' });
  t.ok(marks.exists('v2'));

  repo.git('checkout', '-q', 'other');
  await state('awaiting-trust');
  t.notOk(marks.exists('v4'), 'an approval is for that content only');

  repo.git('checkout', '-q', 'main');
  origin.stage(config('v3')).commit();
  marks.write({ hold: '' });
  repo.git('pull', '-q');
  await waitFor(() => marks.exists('v3'), 600_000);
  t.match(repo.hookd('status').stdout, 'warming');
  const commit = repo.stage({ a: '' }).start(['git', 'commit', '-qm', 'x']);
  await waitFor(async () => (await call(sandbox, 'runs.list')).runs[0]?.status === 'running');
  fs.rmSync(marks.path('hold'));
  t.equal((await commit.done).code, 0);
  t.equal(marks.read('v3'), marks.read('v1'), 'a commit joins the install in progress');
  t.match(lastRun(repo).steps, [{ id: 'hello', status: 'passed' }]);
});

t.test('a checkout that is half done, and approvals that are withdrawn', async (t) => {
  const sandbox = new Sandbox(t);
  const repo = sandbox
    .repo({
      '.lintstagedrc.mjs': "import './part.mjs';\nexport default { '*.js': 'true' };\n",
      'part.mjs': '',
    })
    .install();
  const cwd = repo.dir;
  const untrusted = async () =>
    (await call(sandbox, 'files.check', { cwd, path: 'part.mjs' })).untrusted;
  repo.hookd('trust');
  t.same(await untrusted(), []);
  repo.hookd('trust', '--reset');
  t.same(await untrusted(), ['.lintstagedrc.mjs', 'part.mjs']);

  repo.hookd('trust');
  repo.write({
    '.git/index.lock': '',
    'part.mjs': "import fs from 'node:fs';\nfs.writeFileSync('.git/ran', '');\n",
  });
  await call(sandbox, 'repo.warm', { cwd });
  t.notOk(repo.exists('.git/ran'));
  fs.rmSync(repo.path('.git/index.lock'));
  await call(sandbox, 'repo.warm', { cwd });
  t.ok(repo.exists('.git/ran'), "with no checkout under way, it is the user's own edit");
});
