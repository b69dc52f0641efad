// The table of known tools must not be believed of a project's own program with a known name.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { bufferCommand } from '../../dist/daemon/runners/tools/buffers.js';
import { behaviourOf } from '../../dist/daemon/runners/tools/index.js';
import { inBothModes, localHooks, Sandbox } from '../support/sandbox.js';
import { needs, nodeTools, pythonTools } from '../support/tools.js';
import { NODE_INSTALLS, PYTHON_INSTALL } from './installs.js';

const FIXER = '#!/bin/sh\nfor f; do sed s/bad/good/ "$f" > "$f.new"; mv "$f.new" "$f"; done\n';

function project(t, files = {}) {
  const sandbox = new Sandbox(t);
  const repo = sandbox.repo().write(files);
  const contextWith = (folders, env) =>
    repo.context({
      env: { ...sandbox.env, PATH: [...folders, sandbox.env.PATH].join(':'), ...env },
    });
  const effect = (line, folders = [], env = {}) =>
    behaviourOf(contextWith(folders, env), line.split(' ')).effect;
  return { sandbox, repo, contextWith, effect };
}

function link(target, file) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.symlinkSync(target, file);
}

inBothModes(t, async (t, sandbox) => {
  const elsewhere = sandbox.folder('bin').write({ gofmt: FIXER });
  const hooks = sandbox.repo(
    {
      gofmt: FIXER,
      '.pre-commit-hooks.yaml': '- {id: f, name: f, entry: gofmt, language: script, types: [go]}\n',
    },
    { name: 'hooks' },
  );
  const remote = {
    repo: hooks.dir,
    rev: hooks.git('rev-parse', 'HEAD').trim(),
    hooks: [{ id: 'f' }],
  };
  const local = (fields) => localHooks([{ id: 'f', entry: 'gofmt', types: ['go'], ...fields }]);
  const repo = sandbox.repo({ gofmt: FIXER, 'dev-env/bin/gofmt': FIXER, ...local() }).install();
  for (const [name, config, PATH = sandbox.env.PATH] of [
    ['on PATH', local(), `${elsewhere.dir}:${sandbox.env.PATH}`],
    ['as a script hook', local({ language: 'script' })],
    ['in a folder named like an environment', local({ entry: 'dev-env/bin/gofmt' })],
    ['in a hook repository', { '.pre-commit-config.yaml': JSON.stringify({ repos: [remote] }) }],
  ]) {
    repo.stage({ ...config, 'a.go': `bad ${name}\n` });
    const result = repo.run(['git', 'commit', '-qm', 'change'], { env: { PATH } });
    t.match(result, { code: 1, output: /modified/ }, `the fix of a gofmt ${name} stops the commit`);
    t.equal(repo.read('a.go'), `good ${name}\n`);
  }
});

t.test('Node tools', async (t) => {
  const modules = await nodeTools(NODE_INSTALLS.current);
  const { sandbox, repo, contextWith, effect } = project(t, {
    'package.json': '{}',
    'node_modules/.bin/eslint': FIXER,
    'packages/stylelint/package.json': '{"name":"stylelint","version":"1.0.0","bin":"cli.js"}',
    'packages/stylelint/cli.js': FIXER,
    'bin/npx': FIXER,
  });
  const real = [`${modules}/.bin`];
  link(repo.path('packages/stylelint'), repo.path('node_modules/stylelint'));
  link('../stylelint/cli.js', repo.path('node_modules/.bin/stylelint'));
  link(`${modules}/.bin/prettier`, repo.path('node_modules/.bin/prettier'));
  link(`${modules}/.bin/prettier`, repo.path('node_modules/.bin/markdownlint'));

  t.equal(effect('eslint', real), 'reads');
  t.equal(effect('node_modules/.bin/eslint', real), 'unknown', 'a hand-written script');
  t.equal(effect('npx eslint', real), 'unknown', 'npx runs that script, whatever is on PATH');
  t.equal(effect('npx stylelint'), 'unknown', "one of the project's own packages");
  t.equal(effect('npx markdownlint'), 'unknown', "a link to another package's command");
  t.equal(effect('npx prettier'), 'reads');
  t.equal(effect('npx prettier', ['bin']), 'unknown', "the project's own npx");
  repo.write({ 'package.json': '{"bin":{"prettier":"bin/npx"}}' });
  t.equal(effect('npx prettier'), 'unknown', "npx prefers the project's own command");

  const forEditor = (folders) => bufferCommand(contextWith(folders), ['eslint'], 'a.js');
  t.match(forEditor(real), { tool: 'eslint' });
  t.equal(forEditor(['node_modules/.bin']), undefined, 'an editor check does not run the script');

  const startup = { ...sandbox.env, PATH: `${real[0]}:${sandbox.env.PATH}`, BASH_ENV: 'functions' };
  t.equal(behaviourOf({ cwd: repo.dir, env: startup }, ['bash', '-c', 'eslint']).effect, 'unknown');
});

t.test('Python tools', needs('python3'), async (t) => {
  const bin = await pythonTools(PYTHON_INSTALL);
  const script = fs.readFileSync(`${bin}/flake8`, 'utf8');
  const { sandbox, repo, effect } = project(t, { 'env/bin/flake8': script, 'lib/flake8.py': '' });
  t.equal(effect('env/bin/flake8'), 'unknown', 'the distribution is not installed there');
  link(path.join(bin, '../lib'), repo.path('env/lib'));
  t.equal(effect('env/bin/flake8'), 'reads');
  repo.write({ 'env/bin/flake8': script.replace('from flake8', 'from mine') });
  t.equal(effect('env/bin/flake8'), 'unknown', "another distribution's script of that name");
  repo.write({ 'env/bin/flake8': script.replace('import sys', 'import sys\nimport fix_all') });
  t.equal(effect('env/bin/flake8'), 'unknown', 'a script that does more than start the tool');

  t.equal(effect('flake8', [bin], { PYTHONPATH: 'lib' }), 'unknown', 'PYTHONPATH comes first');
  t.equal(effect('python -m flake8', [bin]), 'reads');
  repo.write({ 'flake8.py': '' });
  t.equal(effect('python -m flake8', [bin]), 'unknown', "the project's own module comes first");

  const pyenv = sandbox.folder('pyenv').write({
    'shims/yamllint': '#!/usr/bin/env bash\nexec "/x/libexec/pyenv" exec "$program" "$@"\n',
  });
  const shims = [pyenv.path('shims')];
  link(path.dirname(bin), pyenv.path('versions/3.13.0'));
  t.equal(effect('yamllint', shims), 'reads', 'a shim that can lead only to the real tool');
  pyenv.write({ 'versions/mine/bin/yamllint': FIXER });
  t.equal(effect('yamllint', shims), 'unknown', 'a shim that may lead to a script');
});

t.test('compiled programs', async (t) => {
  const { sandbox, repo, effect } = project(t);
  const elsewhere = sandbox.folder('bin');
  for (const folder of [repo, elsewhere]) fs.copyFileSync('/bin/cat', folder.path('shellcheck'));
  link('/bin/cat', elsewhere.path('hadolint'));
  fs.copyFileSync('/bin/cat', elsewhere.path('gofmt'));
  t.equal(effect('shellcheck', [elsewhere.dir]), 'reads');
  t.equal(effect('./shellcheck'), 'unknown', "the project's own");
  t.equal(effect('hadolint', [elsewhere.dir]), 'unknown', 'a link to another program');
  t.equal(effect('gofmt', [elsewhere.dir]), 'unknown', "not built from gofmt's source");
  t.test('the real gofmt', needs('gofmt'), async (t) => t.equal(effect('gofmt -l'), 'reads'));
  t.test('rustup', needs('cargo'), async (t) => t.equal(effect('cargo fmt --check'), 'reads'));
});
