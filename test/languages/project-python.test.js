import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import t from 'tap';
import { Sandbox } from '../support/sandbox.js';
import { needs, pythonTools } from '../support/tools.js';
import { runHook } from './hook.js';

const pyenv = process.env.PYENV_ROOT ?? path.join(os.homedir(), '.pyenv');
const installed = fs.existsSync(`${pyenv}/versions`) ? fs.readdirSync(`${pyenv}/versions`) : [];
const [older, newer] = installed.filter((name) => /^3\.1\d\.\d+$/.test(name));
const needsPyenv = newer ? {} : { skip: 'needs two Pythons in pyenv' };

t.test("environments are built on the project's Python", needsPyenv, async (t) => {
  const sandbox = new Sandbox(t);
  const uv = sandbox.folder('uv');
  fs.symlinkSync(path.join(await pythonTools(), 'uv'), uv.path('uv'));
  const entry = ['python', '-c', 'import platform; print(platform.python_version(), end="")'];
  const versionIn = (project, ...folders) => {
    const env = { PATH: [...folders, uv.dir, '/usr/bin:/bin'].join(':') };
    return runHook(project, { language: 'python', entry, env });
  };
  const shims = path.join(pyenv, 'shims');
  const [first, second] = [older, newer].map((name) =>
    sandbox.repo({ '.python-version': `${name}\n` }, { name }),
  );
  const built = await versionIn(first, shims);
  t.equal(built.output, older);
  t.equal((await versionIn(second, shims)).output, newer, 'the first project does not decide');
  t.match(
    await versionIn(second),
    { output: newer, notices: { length: 0 } },
    'nor does a bare PATH',
  );
  second.write({ '.python-version': `${older}\n` });
  t.equal((await versionIn(second, shims)).folder, built.folder, 'projects on one Python share');
});

t.test("a hook's build sees its tag", needs('python3'), async (t) => {
  const sandbox = new Sandbox(t);
  sandbox.env.PATH += `:${await pythonTools()}`;
  const hooks = sandbox.repo(
    {
      'pyproject.toml': `[build-system]\nrequires = ["setuptools", "setuptools-scm"]\n[project]\nname = "tagged"\ndynamic = ["version"]\n[tool.setuptools_scm]\n`,
      'tagged.py': '',
    },
    { name: 'hooks' },
  );
  hooks.git('tag', '-am', 'release', 'v1.2.3');
  const entry = ['python', '-c', 'import importlib.metadata as m; print(m.version("tagged"))'];
  const project = sandbox.repo({ a: '' });
  for (const rev of ['v1.2.3', hooks.git('rev-parse', 'HEAD').trim()]) {
    const source = { url: `file://${hooks.dir}`, rev };
    t.equal((await runHook(project, { language: 'python', entry, source })).output, '1.2.3\n');
  }
});
