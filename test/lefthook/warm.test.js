import fs from 'node:fs';
import t from 'tap';
import { NODE_INSTALLS } from '../warm/installs.js';
import { Sandbox } from '../support/sandbox.js';
import { nodeTools } from '../support/tools.js';
import { preCommit } from './peer.js';

const modules = await nodeTools(NODE_INSTALLS.current);
const sandbox = new Sandbox(t);
const PRETTIER = 'node_modules/.bin/prettier --write';

function project(name, files) {
  const repo = sandbox.repo({ ...files, '.gitignore': 'node_modules\n' }, { name });
  fs.symlinkSync(modules, repo.path('node_modules'));
  return repo.install();
}

function run(repo) {
  const { steps } = JSON.parse(repo.hookd('run', '--json').stdout);
  return steps.map(({ status, runner }) => `${status} ${runner}`);
}

t.test('ESLint and Prettier run as resident tools', async (t) => {
  const jobs = [
    { run: `${PRETTIER} {staged_files}`, glob: '*.js', stage_fixed: true },
    { run: 'npx eslint "{files}"', files: 'git diff --cached --name-only', glob: '*.js' },
  ];
  const repo = project('tools', {
    ...preCommit(jobs, { parallel: true }),
    'package.json': '{}\n',
    'eslint.config.mjs': "export default [{ rules: { 'no-debugger': 'error' } }];\n",
  });
  t.strictSame(run(repo.stage({ 'a b.js': 'let  a\n' })), ['passed resident', 'passed resident']);
  t.equal(repo.git('show', ':a b.js'), 'let a;\n');
  t.strictSame(run(repo.stage({ 'a b.js': 'debugger;\n' })), [
    'passed resident',
    'failed resident',
  ]);
});

t.test('a call to lint-staged is served, under its conditions', async (t) => {
  const call = { run: 'npx --no lint-staged', stage_fixed: true };
  const repo = project('served', {
    ...preCommit([call]),
    '.lintstagedrc.json': JSON.stringify({ '*.js': PRETTIER }),
  });
  t.strictSame(run(repo.stage({ 'a.js': 'let  a\n' })), ['passed resident']);
  t.equal(repo.git('show', ':a.js'), 'let a;\n');

  repo.write(preCommit([{ ...call, skip: [{ run: 'test -e off' }] }]));
  t.equal(repo.stage({ 'a.js': 'let  b\n' }).commit().code, 0);
  t.equal(repo.git('show', 'HEAD:a.js'), 'let b;\n');
  t.equal(repo.stage({ 'a.js': 'let  c\n', off: '' }).commit().code, 0);
  t.equal(repo.git('show', 'HEAD:a.js'), 'let  c\n');
});
