import t from 'tap';
import { CLI, localHooks, Sandbox, waitFor } from '../support/sandbox.js';
import { onTerminal } from '../support/terminal.js';
import { needs } from '../support/tools.js';

const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });

t.test('a config for what the repository uses', async (t) => {
  const files = {
    'package.json': '{"devDependencies": {"eslint": "9", "@commitlint/cli": "20"}}\n',
    ...{
      '.prettierrc': '{}\n',
      'pyproject.toml': '[tool.ruff.lint]\n',
      'go.mod': '',
      'Cargo.toml': '',
      'README.md': '',
    },
  };
  const listings = ['yaml', 'toml'].map((format) => {
    const repo = sandbox.repo(files, { name: format });
    t.match(repo.hookd('init', '--format', format), {
      code: 0,
      stdout: /Installed pre-commit, commit-msg[^]*hookd check --all-files/,
      stderr: /^$/,
    });
    return JSON.parse(repo.hookd('list', '--json').stdout);
  });
  t.same(listings[0], listings[1]);
  t.same(
    listings[0].slice(5).map(({ id }) => id),
    [
      'check-json',
      'check-toml',
      'eslint',
      'prettier',
      'ruff-check',
      'ruff-format',
      'gofmt',
      'cargo-fmt',
      'commitlint',
    ],
  );
});

t.test("Python's tools are seen wherever they are configured", async (t) => {
  const places = {
    'pyproject.toml': [
      '[tool.black]\n[tool.isort]\n[[tool.mypy.overrides]]\n',
      ['isort', 'black', 'mypy'],
    ],
    'setup.cfg': ['[flake8]\n[mypy]\n[tool:isort]\n', ['isort', 'flake8', 'mypy']],
    'tox.ini': ['[testenv:black]\n[flake8]\n', ['flake8']],
    '.flake8': ['', ['flake8']],
    'mypy.ini': ['', ['mypy']],
  };
  for (const [name, [text, expected]] of Object.entries(places)) {
    const repo = sandbox.repo({ [name]: text }, { name: `with ${name}` });
    repo.hookd('init', '--no-install');
    const ids = JSON.parse(repo.hookd('list', '--json').stdout).map(({ id }) => id);
    t.same(
      ids.filter((id) => !id.includes('-')),
      expected,
      name,
    );
  }
});

t.test('it offers a first run, and guards the first commit', needs('python3'), async (t) => {
  const repo = sandbox
    .repo(undefined, { name: 'new' })
    .stage({ 'a.json': '{,}\n', 'tsconfig.json': '// a comment\n{}\n' });
  const init = onTerminal(repo, [process.execPath, CLI, 'init'], { env: { NO_COLOR: '1' } });
  await waitFor(() => init.output.includes('[Y/n]'));
  init.stdin.write('\n');
  t.match(await init.done, { code: 1, output: /check json\.+Failed/ });
  t.equal(repo.commit().code, 1);
  t.equal(repo.stage({ 'a.json': '{}\n' }).commit().code, 0);
});

t.test('a first commit of Python needs no clone', needs('python3'), async (t) => {
  for (const format of ['yaml', 'toml']) {
    const repo = sandbox.repo(undefined, { name: `py-${format}` }).stage({ 'a.py': 'def (:\n' });
    repo.hookd('init', '--format', format);
    const env = { GIT_ALLOW_PROTOCOL: 'file' };
    const commit = () => repo.run(['git', 'commit', '-qm', 'first'], { env });
    t.match(commit(), {
      code: 1,
      output: /python-syntax\.+Failed[^]*"a.py", line 1[^]*SyntaxError/,
    });
    repo.stage({ 'a.py': 'x = 1\n' });
    t.equal(commit().code, 0);
  }
});

t.test('with a config it only installs, and says what will be faster', async (t) => {
  const repo = sandbox.repo(
    localHooks([
      { id: 'lint', entry: 'npx eslint' },
      { id: 'grep', entry: 'x', language: 'pygrep' },
    ]),
    { name: 'has' },
  );
  t.match(repo.hookd('init').stdout, /Built in: grep\n {2}Kept warm: lint/);
  t.equal(repo.git('status', '--porcelain'), '');
});

t.test('as a prepare script it does nothing in CI, or outside a repository', async (t) => {
  const prepare = (folder, env) =>
    folder.run([process.execPath, CLI, 'install', '--quiet'], {
      env: { npm_lifecycle_event: 'prepare', ...env },
    });
  const repo = sandbox.repo(localHooks([]), { name: 'team' });
  for (const result of [prepare(repo, { CI: 'true' }), prepare(sandbox.folder('image'))]) {
    t.match(result, { code: 0, output: /^$/ });
  }
  t.notOk(repo.exists('.git/hooks/pre-commit'));
  t.match(prepare(repo), { code: 0, output: /^$/ });
  t.ok(repo.exists('.git/hooks/pre-commit'));
});

t.test('validate-config with no file gives the warnings that it gives with one', async (t) => {
  const repo = sandbox.repo(
    { 'lefthook.yml': 'precommit: {jobs: [{run: x, globs: a}]}' },
    { name: 'slip' },
  );
  const { stderr } = repo.hookd('validate-config');
  t.same(stderr.match(/Did you mean .*/g), ['Did you mean `glob`?', 'Did you mean `pre-commit`?']);
});
