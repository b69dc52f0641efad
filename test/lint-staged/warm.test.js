import fs from 'node:fs';
import t from 'tap';
import { NODE_INSTALLS } from '../warm/installs.js';
import { Sandbox, waitFor } from '../support/sandbox.js';
import { nodeTools } from '../support/tools.js';
import { json, observe, project } from './twins.js';

const sandbox = new Sandbox(t);

t.test('only a run, or trusted pre-warming, evaluates JavaScript', async (t) => {
  const config =
    "require('fs').writeFileSync('.git/evaluated', ''); module.exports = require('./globs.cjs');\n";
  const repo = project(sandbox, {
    '.lintstagedrc.cjs': config,
    'globs.cjs': "module.exports = { '*.js': 'note js' };\n",
  }).install();
  for (const command of ['status', 'list', 'warm']) repo.hookd(command);
  t.match(repo.hookd('validate-config', '.lintstagedrc.cjs'), {
    code: 0,
    output: /only a run checks it/,
  });
  t.notOk(repo.exists('.git/evaluated'));

  repo.hookd('trust');
  repo.hookd('warm');
  t.ok(repo.exists('.git/evaluated'));

  repo
    .stage({ 'globs.cjs': "require('fs').writeFileSync('.git/stranger', '');\n" })
    .commit('--no-verify');
  t.match(repo.hookd('warm').output, 'globs.cjs');
  t.notOk(repo.exists('.git/stranger'), 'a file that it imports needs trust too');
});

t.test('the process is there before the commit, and serves only that one', async (t) => {
  const config =
    "console.log('pid', process.pid, process.env.WHO); export default { '*.js': 'note js' };\n";
  const repo = project(sandbox, { '.lintstagedrc.mjs': config }).install();
  const commit = (name, env) =>
    /pid (\d+) (\w+)/.exec(observe(repo.stage({ [name]: '' }), undefined, env).output).slice(1);
  const children = () =>
    repo
      .run(['ps', '-A', '-o', 'pid=,ppid=,args='])
      .stdout.split('\n')
      .map((line) => line.trim().split(/ +/))
      .filter(
        ([, parent, ...args]) =>
          sandbox.daemonPids().includes(Number(parent)) &&
          args.join().includes('lint-staged/child'),
      )
      .map(([pid]) => pid);
  const others = children();
  const [first] = commit('a.js', { WHO: 'one' });
  const spare = await waitFor(() => children().find((pid) => !others.includes(pid)));
  t.not(spare, first);
  t.same(commit('b.js', {}), [spare, 'undefined']);
});

t.test('a JavaScript config that goes wrong refuses the commit', async (t) => {
  const repo = project(sandbox, { '.lintstagedrc.mjs': '' }).install().stage({ 'a.js': '' });
  const cases = [
    ["import 'absent';", /could not be evaluated[^]*Cannot find package 'absent'/],
    ['process.exit(0);', /ended before it answered/],
    ['export const config = {};', /exports no config/],
    ["export default { '*.js': 3 };", /\*\.js: expected a command, a function or a list/],
    ['export default () => {};', /returned nothing/],
    ['export default () => new Promise(() => {});', /ended before it answered/],
    ["export default () => ['refuse it', 'note never'];", /exit code: 3\n\n\$ refuse it\n/],
  ];
  for (const [text, message] of cases) {
    const { passed, output } = observe(repo.write({ '.lintstagedrc.mjs': text }));
    t.match({ passed, output }, { passed: false, output: message }, text);
  }
});

t.test('hookd check leaves files alone, though commands get absolute paths', async (t) => {
  const config =
    "export default { '*.js': 'upper', '*.md': (files) => `upper \"${files[0]}\"` };\n";
  const repo = project(sandbox, { '.lintstagedrc.mjs': config }).write({
    'a.js': 'fixme\n',
    'b.md': 'fixme\n',
  });
  const contents = () => repo.read('a.js') + repo.read('b.md');
  t.same([repo.hookd('check').code, contents()], [1, 'fixme\nfixme\n']);
  t.same([repo.hookd('fix').code, contents()], [0, 'FIXED\nFIXED\n']);
});

t.test('ESLint and Prettier are resident', async (t) => {
  const modules = await nodeTools(NODE_INSTALLS.current);
  const repo = sandbox.repo({
    '.gitignore': 'node_modules\n',
    'eslint.config.mjs': "export default [{ rules: { 'no-debugger': 'error' } }];\n",
    'package.json': json({ 'lint-staged': { '*.js': ['eslint --fix', 'prettier --write'] } }),
  });
  fs.symlinkSync(modules, repo.path('node_modules'));
  const run = (content, ...args) => {
    const { steps } = JSON.parse(
      repo.stage({ 'a.js': content }).hookd('run', '--json', ...args).stdout,
    );
    return steps.map(({ id, status, runner, coldReason }) =>
      [id, status, runner ?? '', coldReason ?? ''].join(' ').trim(),
    );
  };
  t.same(run('a( )\n'), ['eslint passed resident', 'prettier passed resident']);
  t.equal(repo.git('show', ':a.js'), 'a();\n');

  repo.write({
    '.husky/pre-commit':
      '#!/usr/bin/env sh\n. "$(dirname -- "$0")/_/husky.sh"\n\nnpx lint-staged\n',
  });
  t.same(run('debugger\n'), ['eslint failed resident', 'prettier skipped']);

  repo.write({
    '.lintstagedrc.mjs': 'export default (files) => `prettier --check ${files.join(" ")}`;\n',
  });
  t.same(run('b( )\n'), ['function failed resident']);

  repo.write({
    '.husky/commit-msg': 'npx --no -- commitlint --edit $1\n',
    '.commitlintrc.json': json({ rules: { 'type-empty': [2, 'never'] } }),
    '.git/COMMIT_EDITMSG': 'fix: it\n',
  });
  t.same(run('', '--hook-stage', 'commit-msg', '--commit-msg-filename', '.git/COMMIT_EDITMSG'), [
    'commit-msg passed resident',
  ]);
});
