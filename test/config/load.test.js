import fs from 'node:fs';
import t from 'tap';
import { configFiles, forgetConfig } from '../../dist/daemon/config/load.js';
import { localHooks, Sandbox } from '../support/sandbox.js';
import { CONFIG, echo, manifestOf, orderOf, planOf, refusal } from './support.js';

const sandbox = new Sandbox(t);
const repoWith = (t, files) => sandbox.repo(undefined, { name: t.name }).write(files);
const ids = ({ steps }) => steps.map(({ id }) => id);

t.test('which config', async (t) => {
  const repo = repoWith(t, {});
  t.equal((await planOf(repo)).config, undefined);
  repo.write({
    ...localHooks([echo('yaml')]),
    'ci/other.yaml': localHooks([echo('other')])[CONFIG],
  });
  t.match((await planOf(repo)).config, { format: 'pre-commit', path: CONFIG });
  repo.write({ 'prek.toml': 'repos = []' });
  t.match((await planOf(repo)).config, { format: 'prek', path: 'prek.toml', ignored: [CONFIG] });

  repo.git('config', 'hookd.config', 'ci/other.yaml');
  t.match(await planOf(repo), {
    config: { ignored: ['prek.toml', CONFIG] },
    steps: [{ id: 'other' }],
  });
  t.same(ids(await planOf(repo, { path: CONFIG })), ['yaml']);
  t.equal((await planOf(repo, { path: 'gone.yaml' })).config, undefined);
  repo.git('config', 'hookd.config', 'gone.yaml');
  t.match(await refusal(planOf(repo)), /hookd.config names gone.yaml/);
});

t.test('it is kept until a file changes, however soon', async (t) => {
  const repo = repoWith(t, localHooks([echo('a')]));
  const { config } = await planOf(repo);
  repo.stage({ 'new.txt': '' });
  t.equal((await planOf(repo)).config, config);
  t.ok(configFiles(repo.dir).includes(repo.path(CONFIG)));
  forgetConfig(repo.dir);
  t.not((await planOf(repo)).config, config);
  for (const id of ['b', 'c']) t.same(ids(await planOf(repo.write(localHooks([echo(id)])))), [id]);
  fs.rmSync(repo.path(CONFIG));
  t.equal((await planOf(repo)).config, undefined);
});

t.test('stages, order and skipping', async (t) => {
  const hooks = [
    echo('a'),
    echo('b', { stages: ['push', 'manual'] }),
    echo('a', { alias: 'c', stages: [] }),
  ];
  const repo = repoWith(t, localHooks(hooks, { default_stages: ['commit'], fail_fast: true }));
  const { steps } = await planOf(repo, { env: { SKIP: 'b, c' } });
  t.same(orderOf(steps), ['a<', 'a<a']);
  t.same(
    steps.map(({ skip, failFast }) => [skip, failFast]),
    [
      [undefined, true],
      ['on request', true],
    ],
  );
  t.same(ids(await planOf(repo, { event: 'pre-push' })), ['b']);
  t.same(ids(await planOf(repo, { event: '*' })), ['a', 'b', 'a']);

  const ranked = [
    echo('a', { priority: 'late' }),
    echo('b'),
    echo('c', { priority: 1 }),
    echo('d'),
  ];
  repo.write(localHooks(ranked, { priorities: { late: 9 } }));
  t.same(orderOf((await planOf(repo)).steps), ['b<', 'c<', 'd<b,c', 'a<d']);
});

t.test('a remote hook is its manifest entry under the config', async (t) => {
  const manifest = manifestOf(
    { id: 'lint', args: ['-a'], types: ['python'], language: 'python', env: { A: '1', B: '1' } },
    { id: 'unused', types: ['a-tag-of-the-future'] },
  );
  sandbox.repo(manifest, { name: 'hooks' }).git('tag', 'v1.0');
  const using = (hook, fields) => ({
    [CONFIG]: JSON.stringify({
      default_language_version: { python: 'python3' },
      repos: [{ repo: '../hooks', rev: 'v1.0', hooks: [hook], ...fields }],
    }),
  });
  const repo = repoWith(t, using({ id: 'lint', args: ['-b'], env: { B: '2' } }));
  t.match((await planOf(repo)).steps[0], {
    filter: { types: ['python'] },
    env: { A: '1', B: '2', PRE_COMMIT: '1' },
    action: { args: ['-b'], environment: { version: 'python3', source: { rev: 'v1.0' } } },
    settings: {
      args: { from: `${CONFIG}:1` },
      types: { from: /hooks@v1.0\/.pre-commit-hooks.yaml:\d+/ },
    },
  });
  const refused = (...args) => refusal(planOf(repo.write(using(...args))));
  t.match(await refused({ id: 'lnit' }), /`lnit` is not present in .* Did you mean `lint`/);
  t.match(await refused({ id: 'unused' }), /hooks.yaml:\d+: .* not a known file type/);
  t.match(await refused({ id: 'lint' }, { rev: 'v9.9' }), /no tag, branch or commit named `v9.9`/);
  sandbox.repo({ 'README.md': '' }, { name: 'empty' });
  t.match(await refused({ id: 'x' }, { repo: '../empty', rev: 'main' }), /offers no hooks/);
});

t.test('a stand-in needs no clone until its original is asked for', async (t) => {
  const url = 'https://github.com/pre-commit/pre-commit-hooks';
  const copy = sandbox.repo(manifestOf({ id: 'check-json', entry: 'original' }), { name: 'copy' });
  copy.git('tag', 'v6.0.0');
  copy.git('config', '--global', `url.${copy.dir}.insteadOf`, url);
  const using = (fields) => ({
    [CONFIG]: JSON.stringify({
      repos: [{ repo: url, rev: 'v6.0.0', hooks: [{ id: 'check-json', ...fields }] }],
    }),
  });
  const repo = repoWith(t, using({}));
  const { steps, context } = await planOf(repo);
  t.match(steps[0], { action: { kind: 'builtin' }, filter: { types: ['json'] } });
  t.same(context.notices, []);
  t.same((await steps[0].action.original(context)).entry, ['original']);

  t.equal(
    (await planOf(repo, { env: { PREK_NO_FAST_PATH: '1' } })).steps[0].action.kind,
    'program',
  );
  for (const fields of [
    { entry: 'x' },
    { args: ['--new'] },
    { language: 'script' },
    { pass_filenames: false },
  ]) {
    t.equal((await planOf(repo.write(using(fields)))).steps[0].action.kind, 'program');
  }
});
