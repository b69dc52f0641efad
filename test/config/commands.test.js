import fs from 'node:fs';
import t from 'tap';
import { ensureEntry, entryPath } from '../../dist/daemon/store/entries.js';
import { CLI, localHooks, Sandbox } from '../support/sandbox.js';
import { needs } from '../support/tools.js';
import { CONFIG, MANIFEST, manifestOf, sandboxWithPeers } from './support.js';

const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });

t.test('validate-config and validate-manifest report on every file', async (t) => {
  const folder = sandbox
    .folder('plain')
    .write({ 'bad.yaml': 'repos: 1', ...manifestOf({ id: 'a' }) });
  t.equal(folder.hookd('sample-config', '--file').code, 0);
  t.equal(folder.hookd('sample-config', '-f', 'prek.toml').code, 0);
  t.match(folder.hookd('sample-config', '-f', 'bad.yaml'), { code: 1, stderr: /exists already/ });
  t.match(folder.hookd('validate-config', 'bad.yaml', CONFIG, 'prek.toml'), {
    code: 1,
    stderr: /bad.yaml:1: repos: expected a list/,
    stdout: `${CONFIG} is valid.\nprek.toml is valid.\n`,
  });
  t.match(folder.hookd('validate-manifest', MANIFEST, 'bad.yaml'), {
    code: 1,
    stdout: /hooks.yaml is valid/,
  });
});

t.test('migrate-config writes what pre-commit writes', needs('python3'), async (t) => {
  const repo = (await sandboxWithPeers(t)).repo();
  for (const text of [
    '# ours\n\n- repo: x\n  "sha": v1 # old\n  hooks:\n  - {id: a, language: python_venv, stages: [\'push\', manual]}\n',
    '[\n  {repo: x, sha: v1, hooks: []}\n]\n',
    'default_stages: [commit]\nrepos: []\n',
    'repos: []\n',
  ]) {
    const outcome = (tool) => [
      repo.write({ [CONFIG]: text }).run([...tool, 'migrate-config']).stdout,
      repo.read(CONFIG),
    ];
    t.strictSame(outcome([process.execPath, CLI]), outcome(['pre-commit']));
  }
});

t.test('util yaml-to-toml keeps every setting', async (t) => {
  const hook = { id: 'a', entry: 'echo "a"', files: '\\.py$', env: { A: '1' }, pass_filenames: 2 };
  const repo = sandbox.repo(localHooks([hook], { fail_fast: true }), { name: 'toml' });
  const values = () =>
    JSON.parse(repo.hookd('config', '--json').stdout, (key, value) =>
      key === 'from' ? undefined : value,
    );
  const before = values();
  t.equal(repo.hookd('util', 'yaml-to-toml').code, 0);
  t.strictSame(values(), { ...before, format: 'prek', path: 'prek.toml', ignored: [CONFIG] });
  t.match(repo.hookd('util', 'yaml-to-toml'), { code: 1, stderr: /exists already/ });
});

t.test('try-repo', async (t) => {
  const script = (word) => ({ 'run.sh': `#!/bin/sh\necho ${word}; exit 1\n` });
  const manifest = manifestOf(
    { id: 'a', language: 'script', entry: 'run.sh' },
    { id: 'late', stages: ['manual'] },
  );
  const hooks = sandbox.repo({ ...manifest, ...script('committed') }, { name: 'tried' });
  const mine = localHooks([{ id: 'mine', entry: 'true' }])[CONFIG];
  const repo = sandbox.repo({ 'hookd.yaml': mine }, { name: 'trying' });
  hooks.write(script('edited'));
  const state = () => [hooks.git('status', '--porcelain'), hooks.git('count-objects')];
  const before = state();

  const { code, stdout } = repo.hookd('try-repo', '../tried', '-a');
  t.match({ code, stdout }, { code: 1, stdout: /Using config:[^]*id: late[^]*\nedited\n/ });
  t.notMatch(stdout, /mine/);
  t.same(state(), before);
  t.same(fs.readdirSync(`${sandbox.env.HOOKD_HOME}/cache/clones`), [], 'the draft is not kept');
  t.match(repo.hookd('try-repo', '../tried', 'a', '--ref', 'main', '-a').stdout, /\ncommitted\n/);
  t.match(repo.hookd('try-repo', '../tried', 'lat').stderr, /Did you mean `late`/);
});

t.test('install-hooks, gc, cache and clean', needs('npm'), async (t) => {
  const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });
  const hooks = sandbox.repo(
    {
      ...manifestOf({ id: 'a', language: 'node' }),
      'package.json': '{"name": "a", "version": "1.0.0"}',
    },
    { name: 'hooks' },
  );
  for (const tag of ['v1.0', 'v2.0']) hooks.git('tag', tag);
  const using = (rev) => ({ [CONFIG]: `repos: [{repo: ../hooks, rev: ${rev}, hooks: [{id: a}]}]` });
  const repo = sandbox.repo(using('v1.0'));
  t.match(repo.hookd('prepare-hooks'), { code: 0, stderr: /Cloning[^]*Installing/ });
  t.equal(repo.hookd('gc').stdout, '0 repo(s) removed.\n');
  t.strictSame(repo.hookd('install-hooks').stderr, '');

  repo.write(using('v2.0'));
  t.match(repo.hookd('cache', 'gc', '--dry-run').stdout, /hooks at v1.0[^]*1 repo\(s\) would be/);
  t.strictSame(repo.hookd('gc').output, '1 repo(s) removed.\n1 environment(s) removed.\n');

  repo.hookd('list');
  t.ok(Number(repo.hookd('cache', 'size').stdout) > 0);
  repo.hookd('clean');
  t.same(fs.readdirSync(repo.hookd('cache', 'dir').stdout.trim()), []);
});

t.test('gc removes idle toolchains that no other needs, and idle evaluations', async (t) => {
  const home = new Sandbox(t, { HOOKD_NO_DAEMON: '1' }).folder('anywhere');
  const context = home.context();
  const store = async (kind, name, daysIdle, needs = []) => {
    const vitalFiles = Object.fromEntries(needs.map(({ folder }) => [`${folder}/bin/tool`, '']));
    const build = async () => ({ name, version: '1', vitalFiles });
    const entry = await ensureEntry(context, { path: entryPath(context, kind, name), build });
    const then = Date.now() / 1000 - daysIdle * 24 * 60 * 60;
    fs.utimesSync(`${entry.path}/entry.json`, then, then);
    return entry;
  };
  const needed = await store('toolchains', 'needed', 40);
  const entries = [
    needed,
    await store('toolchains', 'recent', 20, [needed]),
    await store('toolchains', 'idle', 40),
    await store('evaluations', 'recent', 20),
    await store('evaluations', 'idle', 40),
  ];
  t.match(home.hookd('gc').stdout, /1 toolchain\(s\) removed.\n1 cached result/);
  t.same(
    entries.map(({ path }) => fs.existsSync(path)),
    [true, true, false, true, false],
  );
});

t.test('try-repo and init-templatedir agree with pre-commit', needs('python3'), async (t) => {
  const peers = await sandboxWithPeers(t);
  const hooks = peers.repo(manifestOf({ id: 'a' }, { id: 'late', stages: ['manual'] }), {
    name: 'hooks',
  });
  hooks.write(manifestOf({ id: 'a', entry: 'false' }, { id: 'late', stages: ['manual'] }));
  for (const tool of [['pre-commit'], [process.execPath, CLI]]) {
    const name = tool.length === 1 ? 'pre-commit' : 'hookd';
    const repo = peers.repo({ f: '' }, { name });
    const tried = [[], ['--ref', 'main'], ['late']].map((args) => {
      const { code, stdout } = repo.run([...tool, 'try-repo', '../hooks', ...args, '-a']);
      return [code, ...(stdout.match(/(Passed|Failed)$/gm) ?? [])];
    });
    t.strictSame(tried, [[1, 'Failed'], [0, 'Passed'], [1]], name);

    const template = peers.folder(`${name}-template`);
    template.run([...tool, 'init-templatedir', '.', '--no-allow-missing-config']);
    const fresh = peers.repo(undefined, {
      name: `${name}-fresh`,
      init: [`--template=${template.dir}`],
    });
    const commit = (env) => fresh.run(['git', 'commit', '--allow-empty', '-m', 'x'], { env }).code;
    t.strictSame([commit(), commit({ PRE_COMMIT_ALLOW_NO_CONFIG: '1' })], [1, 0], name);
  }
});

t.test('validate-config notices mistyped hook names, and an empty hk.json', async (t) => {
  const files = {
    'hk.toml': '[hooks.pre-comit.steps.a]\ncheck = "true"\n',
    'lefthook.yml': 'pre-comit: {jobs: [{run: x}]}',
    '.husky/pre-comit': 'true\n',
  };
  const folder = sandbox.folder('slips').write({ ...files, 'hk.json': '' });
  const { code, stderr } = folder.hookd('validate-config', ...Object.keys(files), 'hk.json');
  t.equal(code, 1);
  t.equal(stderr.match(/Did you mean `pre-commit`/g).length, 3);
  t.match(stderr, /hk.json.*the file is empty/);
});

t.test('init-templatedir guards new clones', async (t) => {
  const template = sandbox.folder('template');
  t.match(template.hookd('init-templatedir', '.'), { code: 0, stderr: /init.templateDir/ });
  const repo = sandbox.repo(undefined, { name: 'fresh', init: [`--template=${template.dir}`] });
  t.equal(repo.stage({ a: '' }).commit().code, 0, 'with no config');
  t.equal(repo.stage(localHooks([{ id: 'no', entry: 'false' }])).commit().code, 1);
});

t.test('completions in bash', needs('bash'), async (t) => {
  const ids = ['lint', 'lint:js', 'lint $(touch ran)', 'test'];
  const repo = sandbox.repo(localHooks(ids.map((id) => ({ id, entry: 'true' }))), { name: 'tab' });
  const lines = [
    'hookd valid',
    'hookd run l',
    'hookd run lint:',
    'hookd run --skip t',
    'hookd run --all',
    'hookd cache s',
    'hookd run --files ',
  ];
  const script = `hookd() { "$NODE" "$CLI" "$@"; }
    eval "$(hookd completions bash)"
    for COMP_LINE; do COMP_POINT=\${#COMP_LINE}; _hookd; echo "\${COMPREPLY[*]}"; done`;
  const env = { NODE: process.execPath, CLI };
  t.same(repo.run(['bash', '-c', script, '-', ...lines], { env }).stdout.split('\n'), [
    ...[
      'validate-config validate-manifest',
      'lint lint:js',
      'js',
      'test',
      '--all-files',
      'size',
      '',
      '',
    ],
  ]);
  t.notOk(repo.exists('ran'));
});
