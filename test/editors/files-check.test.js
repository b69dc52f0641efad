import fs from 'node:fs';
import { createClient } from 'hookd';
import t from 'tap';
import { parseFindings } from '../../dist/daemon/engine/inspect/findings.js';
import { PYTHON_TOOLS, WEB_TOOLS, WORKLOADS } from '../bench/workloads.js';
import { shell } from '../support/hooks.js';
import { localHooks, Sandbox } from '../support/sandbox.js';
import { needs, nodeTools, pythonTools } from '../support/tools.js';

const sandbox = new Sandbox(t);
const places = ({ diagnostics }) =>
  diagnostics.map(({ hook, line, column }) => [hook, line, column].join(' ').trim());
const checker = (repo, env) => (path, content) =>
  createClient({ env: { ...sandbox.env, ...env } }).call('files.check', {
    cwd: repo.dir,
    path,
    content,
  });

t.test('built-ins on a buffer, and read-only hooks on a saved file', async (t) => {
  const repo = sandbox.repo({
    ...localHooks([
      shell('reader', 'echo "$1:1:2: <b>odd</b>"; false', { files: 'json' }),
      shell('writer', 'echo x >> "$1"'),
    ]),
    'hookd.yaml':
      'overrides: {reader: {read_only: true}}\nrepos: [{repo: builtin, hooks: [{id: trailing-whitespace}, {id: end-of-file-fixer}, {id: check-json}]}]\n',
    'a.json': '{}\n',
  });
  repo.hookd('trust');
  const check = checker(repo);
  const unsaved = await check('a.json', '{\n"a": 1, \n}');
  t.match(places(unsaved), [/^trailing-whitespace 2/, /^end-of-file-fixer/, /^check-json [23]/]);
  t.equal(unsaved.fixed, '{\n"a": 1,\n}\n');
  t.same(
    unsaved.skipped.map(({ hook }) => hook),
    ['reader', 'writer'],
  );
  t.same((await check('a.json')).diagnostics, [
    { hook: 'reader', message: '<b>odd</b>', line: 1, column: 2, severity: 'error' },
  ]);
  t.same((await check('new/file.txt', 'fine\n')).diagnostics, []);
  t.equal(repo.git('status', '--porcelain'), '');
});

t.test("a project's own script with a known tool's name is not run", async (t) => {
  const files = {
    ...localHooks([{ id: 'format', entry: 'gofmt', language: 'script' }]),
    gofmt: '#!/bin/sh\necho ran >> a.go\n',
    'a.go': 'package a\n',
  };
  const repo = sandbox.repo(files, { name: 'own-script' });
  repo.hookd('trust');
  for (const content of ['package b\n', undefined]) {
    const { skipped } = await checker(repo)('a.go', content);
    t.same(skipped, [{ hook: 'format', reason: 'it may change files' }]);
  }
  t.equal(repo.git('status', '--porcelain'), '');
});

t.test('ESLint and Prettier, under the trust rule', needs('npm'), async (t) => {
  const hook = (id, flags) => ({
    id,
    entry: `node_modules/.bin/${id} --cache ${flags}`,
    files: '^src/',
  });
  const repo = sandbox.repo(
    {
      ...WORKLOADS.web.files,
      ...localHooks([hook('eslint', '--fix'), hook('prettier', '--write')]),
      '.gitignore': 'node_modules\n',
    },
    { name: 'web' },
  );
  fs.symlinkSync(await nodeTools(WEB_TOOLS), repo.path('node_modules'));
  repo.hookd('trust');
  const check = checker(repo);
  const buffer = 'export const a  = 1\nif (!!a) missing()\n';
  for (let turn = 0; turn < 2; turn++) {
    const result = await check('src/a.js', buffer);
    t.same(places(result), ['eslint 2 5', 'eslint 2 10', 'prettier 1']);
    t.equal(result.fixed, 'export const a = 1;\nif (a) missing();\n');
  }
  t.same(places(await check('src/a.js', '\nlet (')), ['eslint 2 1', 'prettier 2 6']);
  t.equal(repo.git('status', '--porcelain'), '');
  t.match(repo.hookd('status').stdout, /eslint 10[^]*prettier 3|prettier 3[^]*eslint 10/);

  repo.git('checkout', '-qb', 'stranger');
  repo
    .stage({
      'eslint.config.js':
        'import fs from "fs"; fs.writeFileSync(".git/ran", ""); export default [{}];\n',
    })
    .commit();
  t.match(await check('src/a.js', buffer), {
    diagnostics: { length: 0 },
    untrusted: ['eslint.config.js'],
  });
  t.notOk(repo.exists('.git/ran'));
  repo.hookd('trust');
  t.same(places(await check('src/a.js', buffer)), ['prettier 1']);
  t.ok(repo.exists('.git/ran'));
});

t.test('black, isort and flake8', needs('python3'), async (t) => {
  const repo = sandbox
    .repo(
      localHooks(['isort', 'black', 'flake8'].map((id) => ({ id, entry: id, types: ['python'] }))),
      { name: 'python' },
    )
    .write({ '.git/info/exclude': 'a.py', 'a.py': '' });
  repo.hookd('trust');
  const check = checker(repo, { PATH: `${await pythonTools(PYTHON_TOOLS)}:${process.env.PATH}` });
  const result = await check('a.py', "import sys\nimport os\n\nprint(os, sys, 'x', missing)\n");
  t.same(places(result), ['isort 1', 'black 4', 'flake8 4 21']);
  t.equal(result.fixed, 'import os\nimport sys\n\nprint(os, sys, "x", missing)\n');
  t.equal(repo.git('status', '--porcelain'), '');
});

t.test('a tracked folder that looks like a git directory earns no trust', async (t) => {
  const files = {
    ...localHooks([shell('reader', `touch ${sandbox.dir}/ran`)]),
    'hookd.yaml': 'overrides: {reader: {read_only: true}}\n',
    a: '',
  };
  const inner = sandbox.repo(files, { name: 'inner' });
  inner.git('update-ref', 'refs/remotes/origin/main', 'HEAD');
  sandbox.repo(localHooks([]), { name: 'outer' });
  const folder = sandbox.folder('outer/fixture').write(files);
  fs.cpSync(inner.path('.git'), folder.dir, { recursive: true });
  for (const setting of ['bare = true', 'worktree = .']) {
    folder.write({ config: `[core]\nrepositoryformatversion = 0\n${setting}\n` });
    await t.rejects(checker(folder)('a'), /is in a git directory/);
  }
  t.notOk(fs.existsSync(`${sandbox.dir}/ran`));
});

t.test('the usual forms of output', async (t) => {
  const output = [
    '\x1b[1ma b.py\x1b[m:1:2: E1 one',
    'a b.py:3: note: two',
    'a b.py(4,5): error TS1: three',
    'F401 four\n  --> a b.py:6:7',
    'a b.py\n  8:9  warning  five  rule',
    'other.py\n  1:1  error  not ours',
    'at 12:30:00 nothing',
  ].join('\n');
  t.same(
    parseFindings(output, (name) => name === 'a b.py').map(({ line, column, message, warning }) => [
      line,
      column,
      message,
      Boolean(warning),
    ]),
    [
      [1, 2, 'E1 one', false],
      [3, undefined, 'note: two', true],
      [4, 5, 'error TS1: three', false],
      [6, 7, 'F401 four', false],
      [8, 9, 'five rule', true],
    ],
  );
});
