import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { isPrepared, listEnvironments } from '../../dist/daemon/languages/index.js';
import { Sandbox } from '../support/sandbox.js';
import { failure, NO_MANAGERS, standIns } from '../support/stand-ins.js';
import { needs, pythonTools } from '../support/tools.js';
import { contextOf, runHook, specOf } from './hook.js';

// Builds wheels/tool-N-py3-none-any.whl, whose `tool` prints N.
const MAKE_WHEELS = `
import os, zipfile
os.mkdir('wheels')
for n in '12':
    with zipfile.ZipFile(f'wheels/tool-{n}-py3-none-any.whl', 'w') as z:
        z.writestr('tool.py', f'def main(): print({n})')
        z.writestr(f'tool-{n}.dist-info/METADATA', f'Metadata-Version: 2.1\\nName: tool\\nVersion: {n}\\n')
        z.writestr(f'tool-{n}.dist-info/WHEEL', 'Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\n')
        z.writestr(f'tool-{n}.dist-info/entry_points.txt', '[console_scripts]\\ntool = tool:main\\n')
        z.writestr(f'tool-{n}.dist-info/RECORD', '')
# Empty, so that no environment has to wait for ensurepip.
for name in ['pip', 'setuptools']:
    with zipfile.ZipFile(f'wheels/{name}-1-py3-none-any.whl', 'w') as z:
        z.writestr(f'{name}-1.dist-info/METADATA', f'Metadata-Version: 2.1\\nName: {name}\\nVersion: 1\\n')
        z.writestr(f'{name}-1.dist-info/WHEEL', 'Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\n')
        z.writestr(f'{name}-1.dist-info/RECORD', '')
`;

t.test('python', needs('python3'), async (t) => {
  const sandbox = new Sandbox(t);
  delete sandbox.env.PIP_FIND_LINKS;
  const project = sandbox.repo({ 'a.txt': '' });
  const python = project.run(['python3', '-c', 'import sys; print(sys.executable)']).stdout.trim();
  project.run([python, '-c', MAKE_WHEELS]);
  // The only index is the one in pip's own settings, which uv has to be told of.
  sandbox.folder('home').write({
    '.config/pip/pip.conf': `[global]\nno-index = true\nfind-links =\n  /absent\n  ${project.path('wheels')}\n`,
  });
  const uv = standIns(sandbox, { uv: `exec ${await pythonTools()}/uv "$@"` });
  const withoutUv = { ...NO_MANAGERS, PATH: `${path.dirname(python)}:/usr/bin:/bin` };
  const env = { ...withoutUv, PATH: `${uv.dir}:${withoutUv.PATH}` };
  const hook = { language: 'python', entry: ['tool'], dependencies: ['tool==1'], env };
  const bytecode = (folder) =>
    fs
      .readdirSync(path.join(folder, 'lib'), { recursive: true })
      .filter((f) => /\/tool\..*pyc$/.test(f));

  t.test('uv where it is present, else venv and pip; both compile bytecode', async (t) => {
    const quiet = { PYTHONDONTWRITEBYTECODE: '1', PYTHONHOME: '/nonexistent' };
    const fast = await runHook(project, { ...hook, env: { ...env, ...quiet } });
    t.match(uv.calls(), [/^uv venv/, /^uv pip install .* tool==1$/]);
    const plain = await runHook(project, {
      ...hook,
      dependencies: ['tool'],
      env: { ...withoutUv, ...quiet },
    });
    t.same([fast.output, plain.output], ['1\n', '2\n']);
    t.same([bytecode(fast.folder).length, bytecode(plain.folder).length], [1, 1]);
    t.equal(fast.env.VIRTUAL_ENV, fast.folder);
  });

  t.test('a ready environment needs no uv', async (t) => {
    const { output, notices } = await runHook(project, { ...hook, env: withoutUv });
    t.same([output, notices, uv.calls()], ['1\n', [], []]);
  });

  t.test("a failed install shows the tool's output and keeps nothing", async (t) => {
    const store = path.join(sandbox.env.HOOKD_HOME, 'cache/environments');
    const before = fs.readdirSync(store);
    const error = await failure(runHook(project, { ...hook, dependencies: ['tool==9'] }));
    t.match(
      error.message,
      /^Could not install the python .*`uv pip install.* exited with 1:\n[^]*tool==9/,
    );
    t.same(fs.readdirSync(store), before);
  });

  t.test('what uv cannot install, pip does', async (t) => {
    const broken = standIns(
      sandbox,
      { uv: 'echo "no version is set here" >&2; exit 127' },
      'shims',
    );
    const viaShim = { ...withoutUv, PATH: `${broken.dir}:${withoutUv.PATH}` };
    const cases = [
      [{ dependencies: ['tool<2'], env: viaShim }, '1\n'],
      [{ dependencies: ['--prefer-binary', 'tool'] }, '2\n'],
      [
        {
          dependencies: [],
          env: { ...env, PIP_FIND_LINKS: '/absent' },
          entry: ['python', '-c', 'import pip; print("pip")'],
        },
        'pip\n',
      ],
    ];
    for (const [fields, output] of cases) {
      t.match(await runHook(project, { ...hook, ...fields }), { output });
    }
  });

  t.test('uv is told of the certificates that pip trusts', async (t) => {
    const telling = standIns(
      sandbox,
      { uv: 'echo "trusts $SSL_CERT_FILE" >&2; exit 1' },
      'telling',
    );
    const own = {
      ...withoutUv,
      PATH: `${telling.dir}:${withoutUv.PATH}`,
      PIP_CERT: '',
      SSL_CERT_FILE: '',
      REQUESTS_CA_BUNDLE: '/ours.pem',
    };
    t.match(await failure(runHook(project, { ...hook, dependencies: ['absent'], env: own })), {
      message: 'trusts /ours.pem',
    });
  });

  t.test("a script's inline metadata names its dependencies", async (t) => {
    const script = (n) =>
      `#!/usr/bin/env python\n# /// script\n# dependencies = [${n}]\n# ///\nimport tool; tool.main()\n`;
    const inline = { language: 'python', entry: ['./a.py'], script: './a.py', env };
    project.write({ 'a.py': script('"tool==1"') });
    t.equal((await runHook(project, inline)).output, '1\n');
    project.write({ 'a.py': script('"tool==2"') });
    t.equal((await runHook(project, inline)).output, '2\n');
    project.write({ 'a.py': script('2') });
    t.match(await failure(runHook(project, inline)), { message: /^.\/a.py: `dependencies` must/ });
  });

  t.test('an environment is built again when it is broken or the cache has moved', async (t) => {
    fs.rmSync(path.join((await runHook(project, hook)).folder, 'bin/python'));
    t.notOk(isPrepared(await contextOf(project, env), specOf(hook)));
    t.match(await runHook(project, hook), {
      output: '1\n',
      notices: [/^Rebuilding.*python is gone/],
    });
    t.ok(isPrepared(await contextOf(project, env), specOf(hook)));

    const HOOKD_HOME = path.join(sandbox.dir, 'moved');
    fs.renameSync(sandbox.env.HOOKD_HOME, HOOKD_HOME);
    const moved = await runHook(project, { ...hook, env: { ...env, HOOKD_HOME } });
    t.match(moved, { output: '1\n', notices: [/^Rebuilding.*it was moved/] });
    t.ok(listEnvironments({ env: { HOOKD_HOME } }).some(({ folder }) => folder === moved.folder));
  });
});
