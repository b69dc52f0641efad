// Shell scripts hand their tools back to the daemon. Each is held to a run with no daemon.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { call } from '../support/rpc.js';
import { isRunning, localHooks, Sandbox, waitFor } from '../support/sandbox.js';
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from '../warm/installs.js';

const modules = await nodeTools(NODE_INSTALLS.oldest);
const sandbox = new Sandbox(t, { npm_config_update_notifier: 'false' });
const SCRIPTS = {
  fmt: 'prettier --write',
  preall: 'echo before',
  all: 'npm run -s list && echo "$npm_lifecycle_event"',
  list: 'prettier --check good.js',
};
const FILES = {
  'package.json': JSON.stringify({ scripts: SCRIPTS }),
  '.gitignore': 'node_modules\n',
  'good.js': 'a;\n',
  'sub/good.js': 'a;\n',
  'bad one.js': 'a\n',
};
let count = 0;

function open(files) {
  const repo = sandbox.repo({ ...FILES, ...files }, { name: `repo-${count++}` });
  fs.cpSync(path.join(modules, 'prettier'), repo.path('node_modules/prettier'), {
    recursive: true,
  });
  fs.mkdirSync(repo.path('node_modules/.bin'));
  fs.symlinkSync('../prettier/bin-prettier.js', repo.path('node_modules/.bin/prettier'));
  return repo.install();
}

async function lastSteps(repo, back = 0) {
  const { runs } = await call(sandbox, 'runs.list', { cwd: repo.dir });
  return (await call(sandbox, 'runs.get', { id: runs[back].id })).steps;
}

async function warmRuns(repo) {
  const { tools } = await call(sandbox, 'daemon.status');
  return tools.filter((tool) => tool.repository === repo.dir).reduce((sum, t) => sum + t.runs, 0);
}

/** Commit with and without the daemon. `warm` is how many calls a warm tool must have served. */
async function agrees(t, repo, script, { warm, cold }) {
  repo.write({ '.husky/pre-commit': `${script}\n` });
  const commit = (env) => {
    const { code, output } = repo.run(['git', 'commit', '-qm', 'x', '--allow-empty'], { env });
    const changes = repo.git('diff', 'HEAD', '--', '*.js');
    repo.write({ 'bad one.js': FILES['bad one.js'] });
    return { code, output: output.replaceAll(/[\d.]+ ?m?s\b/g, ''), changes };
  };
  const expected = commit({ HOOKD_NO_DAEMON: '1' });
  const before = await warmRuns(repo);
  t.strictSame(commit({}), expected, script);
  t.equal((await warmRuns(repo)) - before, warm, 'calls served warm');
  const [step] = await lastSteps(repo);
  t.match(step, { runner: cold ? 'process' : 'resident', coldReason: cold });
  return expected;
}

t.test('lines of a husky script', async (t) => {
  const repo = open({
    '.husky/pre-commit': 'true\n',
    'lint.sh': '#!/bin/sh -e\ncd sub\n../node_modules/.bin/prettier --check "$1"\necho "$0"\n',
    'lib.sh': 'prettier() { echo mine; }\n',
    'nothing.sh': '',
  });
  const cases = [
    ['prettier --check good.js && prettier --check "bad one.js"\necho unreached', 2, 1],
    ['prettier --write bad*.js >/dev/null || echo failed\ngit diff --name-only', 1],
    ['prettier --check bad*.js 2>/dev/null | tr a-z A-Z', 1],
    ['if ! NO_COLOR=1 npx --no prettier -l bad*.js; then echo "code $?"; fi', 1],
    ["git ls-files -z '*.js' | xargs -0 prettier -l || true", 1],
    ['prettier -l good.js & wait\nexec prettier -l sub/good.js', 2],
    ['./lint.sh good.js', 1],
    ['echo first; npm run -s all', 1],
    ['. ./nothing.sh; prettier --check good.js', 1],
    ['echo kept | { prettier --check good.js; cat; }', 1],
  ];
  for (const [script, warm, code = 0] of cases) {
    t.match(await agrees(t, repo, script, { warm }), { code, output: /^(?!.*not found)/s });
  }
  await agrees(t, repo, '. ./lib.sh; prettier --check good.js', { warm: 0, cold: /no warm tool/ });
  await agrees(t, repo, 'echo a=1 | prettier --parser babel', { warm: 0, cold: /script's input/ });
  await agrees(t, repo, 'prettier -l good.js; node -v', { warm: 1, cold: /not `node -v`/ });
  await agrees(t, repo, 'HOOKD_HOME=$PWD/.git/other prettier -l bad*.js', { warm: 0, cold: /./ });
  await agrees(t, repo, 'prettier -l "$(printf \'\\377\')".js', { warm: 0, cold: /./ });
});

t.test('scripts that npm-run-all starts', async (t) => {
  const bin = path.join(await nodeTools(['npm-run-all2@8.0.4']), '.bin');
  const scripts = {
    lint: 'run-s -s "lint:*"',
    'lint:a': 'prettier --check good.js',
    'lint:b': 'prettier --check bad*.js',
  };
  const repo = open({ 'package.json': JSON.stringify({ scripts }), '.husky/pre-commit': 'true\n' });
  const script = `PATH=$PATH:${bin}; npm run -s lint`;
  t.match(await agrees(t, repo, script, { warm: 2 }), { code: 1, output: /bad one/ });
});

t.test('a package script as a task is warm, and its fix is staged', async (t) => {
  const repo = open({ '.lintstagedrc': '{ "*.js": "npm run fmt --" }' });
  for (const name of ['one.js', 'two words.js']) {
    t.match(repo.stage({ [name]: 'b\n' }).commit(), { code: 0 });
    t.equal(repo.git('show', `HEAD:${name}`), 'b;\n');
    t.match(await lastSteps(repo), [{ runner: 'resident' }]);
  }
  t.equal(await warmRuns(repo), 2, 'and is not run again to tell its fix from a save');
});

t.test('lint-staged is served inside a package script that does more', async (t) => {
  const scripts = { preverify: 'echo before', verify: 'lint-staged && echo after' };
  const repo = open({
    'package.json': JSON.stringify({ scripts }),
    '.husky/pre-commit': 'npm run verify\n',
    '.lintstagedrc': '{ "*.js": "prettier --write" }',
  });
  t.match(repo.stage({ 'b.js': 'b\n' }).commit(), { code: 0, output: /before[^]*after/ });
  t.equal(repo.git('show', 'HEAD:b.js'), 'b;\n');
  t.equal(await warmRuns(repo), 1);
});

t.test('the tools in a script are loaded ahead', async (t) => {
  const repo = open({ '.husky/pre-commit': 'echo first\nnpm run all\n' });
  t.match(repo.hookd('trust'), { code: 0 });
  t.match(repo.hookd('warm'), { code: 0 });
  const { tools } = await call(sandbox, 'daemon.status');
  t.match(
    tools.filter((tool) => tool.repository === repo.dir),
    [{ tool: 'prettier', runs: 0 }],
  );
});

t.test('an interrupt stops a tool that a script handed back before files come back', async (t) => {
  const entry = 'sh -c "echo first; node_modules/.bin/prettier --check good.js"';
  const repo = open({
    ...localHooks([{ id: 'script', entry }]),
    'prettier.config.js': "require('fs').writeFileSync('.git/pid', `${process.pid}`); for (;;);",
  });
  repo.stage({ 'good.js': 'b;\n' }).write({ 'good.js': 'mine;\n' });
  const commit = repo.start(['git', 'commit', '-qm', 'x']);
  const pid = await waitFor(() => repo.exists('.git/pid') && Number(repo.read('.git/pid')));
  t.match((await call(sandbox, 'daemon.status')).tools.at(-1), { pid });
  process.kill(-commit.pid, 'SIGINT');
  await waitFor(() => repo.exists('good.js') && repo.read('good.js') === 'mine;\n');
  t.notOk(isRunning(pid));
  t.not((await commit.done).code, 0);
});

t.test('every plain process says why', async (t) => {
  const repo = open({
    ...localHooks([
      { id: 'native', entry: 'true' },
      { id: 'script', entry: './mine.sh' },
      { id: 'off', entry: 'node_modules/.bin/prettier -l' },
    ]),
    'hookd.yaml': 'overrides: { off: { resident: false } }\n',
    'mine.sh': '#!/bin/sh\ngit status >/dev/null\n',
  });
  t.match(repo.stage({ 'b.js': 'b;\n' }).commit(), { code: 0 });
  const reasons = Object.fromEntries((await lastSteps(repo)).map((s) => [s.id, s.coldReason]));
  t.match(reasons, { native: /native program/, script: /mine\.sh is not/, off: /resident: false/ });
});
