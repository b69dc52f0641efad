import t from 'tap';
import fs from 'node:fs';
import { isRunning, localHooks, Sandbox, waitFor } from '../support/sandbox.js';
import { needs, nodeTools, pythonTools } from '../support/tools.js';
import { NODE_INSTALLS, PYTHON_INSTALL } from './installs.js';

async function commitsStayWarm(t, { bin, entry, name, good, bad, complaint }) {
  const sandbox = new Sandbox(t);
  sandbox.env.PATH = `${bin}:${sandbox.env.PATH}`;
  const repo = sandbox.repo(localHooks([{ id: 'tool', entry }])).install();
  const status = () => JSON.parse(repo.hookd('status', '--json').stdout);

  t.match(repo.stage({ [name]: good(1) }).commit(), { code: 0 });
  const [{ pid }] = status().tools;
  t.match(repo.stage({ [name]: bad }).commit(), { code: 1, output: complaint });
  // What is staged is judged, though the work tree has been mended.
  t.match(repo.write({ [name]: good(2) }).commit(), { code: 1, output: complaint });
  t.match(repo.commit('-a'), { code: 0 });
  const after = status();
  t.match(after.tools, [{ pid, runs: 4 }], 'one process served every commit');

  process.kill(after.pid, 'SIGKILL');
  await t.resolves(
    waitFor(() => !isRunning(pid)),
    'and goes with the daemon',
  );
}

t.test('a Node tool', async (t) =>
  commitsStayWarm(t, {
    bin: `${await nodeTools(NODE_INSTALLS.current)}/.bin`,
    entry: 'prettier --check',
    name: 'a.js',
    good: (n) => `a = ${n};\n`,
    bad: 'a=1\n',
    complaint: /Code style issues/,
  }),
);

t.test('a Python tool', needs('python3'), async (t) =>
  commitsStayWarm(t, {
    bin: await pythonTools(PYTHON_INSTALL),
    entry: 'flake8',
    name: 'a.py',
    good: (n) => `a = ${n}\n`,
    bad: 'a=1\n',
    complaint: /E225/,
  }),
);

t.test("a warm fixer's own record tells its fix from a save", async (t) => {
  const sandbox = new Sandbox(t);
  sandbox.env.PATH = `${await nodeTools(NODE_INSTALLS.current)}/.bin:${sandbox.env.PATH}`;
  // Prettier loads its config before it reads a file, so this is a moment at which to save.
  const config = `const fs = require('node:fs');
    if (fs.existsSync('.git/hold')) fs.writeFileSync('.git/held', '');
    while (fs.existsSync('.git/hold'));`;
  const tasks = '{"a.js": "prettier --write"}';
  const repo = sandbox.repo({ '.lintstagedrc': tasks, '.prettierrc.cjs': config }).install();

  t.match(repo.stage({ 'a.js': 'a=1\n' }).commit(), { code: 0 });
  t.equal(repo.git('show', 'HEAD:a.js'), 'a = 1;\n');
  t.match(JSON.parse(repo.hookd('status', '--json').stdout).tools, [{ runs: 1 }], 'it ran once');

  repo.stage({ 'a.js': 'a=2\n' }).write({ '.git/hold': '' });
  const commit = repo.start(['git', 'commit', '-qm', 'change']);
  await waitFor(() => repo.exists('.git/held'));
  fs.rmSync(repo.write({ 'a.js': 'a=2\ntyped=3\n' }).path('.git/hold'));
  t.match(await commit.done, { code: 1, output: /a\.js was not staged/ });
  t.same([repo.git('show', ':a.js'), repo.read('a.js')], ['a=2\n', 'a = 2;\ntyped = 3;\n']);
});
