// Tools behind `uv run` and `poetry run`.
import fs from 'node:fs';
import t from 'tap';
import { needs, pythonTools } from '../support/tools.js';
import { POETRY_INSTALL } from './installs.js';
import { agreesThroughRandomFiles } from './random-files.js';
import { Project } from './support.js';

const manifest = (version) => `[project]
name = "example"
version = "1"
requires-python = ">=3.9"
dependencies = ["pycodestyle==${version}"]

[tool.poetry]
package-mode = false
`;

const throughRandomEdits = (project, prefix) =>
  agreesThroughRandomFiles(project, {
    rounds: 3,
    commands: [() => `${prefix} pycodestyle a.py`],
    restarts: /^$/,
    versions: {
      'a.py': ['x=1\n', 'x = 1 \n', 'x = 1\n'],
      'setup.cfg': [null, '[pycodestyle]\nignore = E225\n', '[pycodestyle]\nmax-line-length = 3\n'],
    },
  });

t.test('uv run', needs('python3'), async (t) => {
  const project = new Project(t, { 'pyproject.toml': manifest('2.13.0') });
  project.usePath(await pythonTools());
  project.sandbox.env.UV_PYTHON_DOWNLOADS = 'never';
  t.equal(project.repo.run(['uv', 'sync']).code, 0);
  await throughRandomEdits(project, 'uv run');
  await project.agrees('a module', 'uv run -m pycodestyle a.py', { served: 'new' });

  project.write({ 'pyproject.toml': manifest('2.14.0') });
  const lock = project.repo.read('uv.lock');
  await project.warm('uv run pycodestyle');
  t.equal(project.repo.read('uv.lock'), lock, 'a warm-up does not sync');
  await project.agrees('a lock file that is out of date', 'uv run --locked pycodestyle a.py', {
    served: 'any',
    shows: /needs to be updated/,
    tidy: (text) => text.replaceAll(/ in \S+/g, ''),
  });

  const { ran, output } = await project.run('uv run pycodestyle --version');
  t.ok(ran);
  t.match(String(output), /Installed 1 package[^]*^2\.14\.0$/m, 'a run syncs first, and says so');
});

t.test('poetry run', needs('python3'), async (t) => {
  const project = new Project(t, { 'pyproject.toml': manifest('2.14.0') });
  project.usePath(await pythonTools(POETRY_INSTALL));
  const pip = ['.venv/bin/pip', 'install', 'pycodestyle==2.14.0'];
  for (const argv of [['python3', '-m', 'venv', '.venv'], pip]) {
    t.equal(project.repo.run(argv).code, 0);
  }
  await throughRandomEdits(project, 'poetry run');
  t.ok(project.warmTools.list().some(({ tool, runs }) => tool === 'pycodestyle' && runs > 1));

  fs.rmSync(project.repo.path('.venv/bin/pycodestyle'));
  await project.declines('it is not installed', 'poetry run pycodestyle a.py', /not installed/);
});
