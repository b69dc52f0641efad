import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { withPinnedTools } from '../../dist/daemon/toolchains/index.js';
import { findTool } from '../../dist/daemon/toolchains/resolve.js';
import { contextOf, runHook } from '../languages/hook.js';
import { Sandbox } from '../support/sandbox.js';
import { bareTools, failure, standIns } from '../support/stand-ins.js';

const sandbox = new Sandbox(t);
delete sandbox.env.PYENV_ROOT;
delete sandbox.env.RUSTUP_HOME;
const bare = bareTools(sandbox);
let count = 0;

const projectWith = (files) => sandbox.repo(undefined, { name: `project-${++count}` }).write(files);
const onPath = (...folders) => ({ PATH: [...folders.map(({ dir }) => dir), bare].join(':') });
const pinned = async (project, env) => withPinnedTools(await contextOf(project, env), '');
const says = (project, env, command) => project.run(['sh', '-c', command], { env }).stdout.trim();

const INSTALLED = [
  ['proto', 'node', '31.1.0', '.proto/tools/node/31.1.0/bin/node'],
  ['proto', 'deno', '9.1.0', '.proto/tools/deno/9.1.0/deno'],
  ['mise', 'node', '31.2.0', '.local/share/mise/installs/node/31.2.0/bin/node'],
  ['asdf', 'node', '31.3.0', '.asdf/installs/nodejs/31.3.0/bin/node'],
  ['asdf', 'go', '1.91.0', '.asdf/installs/golang/1.91.0/go/bin/go'],
  ['nvm', 'node', '32.4.0', '.nvm/versions/node/v32.4.0/bin/node'],
  ['nvm', 'node', '32.10.0', '.nvm/versions/node/v32.10.0/bin/node'],
  ['fnm', 'node', '31.5.0', '.local/share/fnm/node-versions/v31.5.0/installation/bin/node'],
  ['volta', 'node', '31.6.0', '.volta/tools/image/node/31.6.0/bin/node'],
  ['pyenv', 'python', '3.18.1', '.pyenv/versions/3.18.1/bin/python3'],
  ['uv', 'python', '3.19.2', '.local/share/uv/python/cpython-3.19.2-linux-x86_64-gnu/bin/python3'],
  ['rustup', 'rust', '1.200.0', '.rustup/toolchains/stable-x86_64-unknown-linux-gnu/bin/rustc'],
  ['mise', 'jq', '1.7.1', '.local/share/mise/installs/jq/1.7.1/jq'],
];
const programs = INSTALLED.map(([, , version, file]) => [file, `echo ${version}`]);
const managed = standIns(sandbox, Object.fromEntries(programs), 'home');

t.test('what each version manager has installed is found', async (t) => {
  const context = await contextOf(projectWith({}), onPath());
  for (const [origin, name, version, file] of INSTALLED) {
    const executable = path.join(sandbox.home, file);
    t.match(await findTool(context, name, version), { origin, executable }, `${origin} ${name}`);
  }
  t.match(await findTool(context, 'node', '32'), { version: '32.10.0' }, 'the newest that fits');
  t.match(await findTool(context, 'rust', 'stable'), { version: '1.200.0' });
  t.equal(await findTool(context, 'rust', 'nightly'), undefined);
  fs.symlinkSync('1.7.1', path.join(sandbox.home, '.local/share/mise/installs/jq/1.7'));
  t.equal(await findTool(context, 'jq', '1.7.0'), undefined);
});

t.test('the version is what the tool says, asked once until the file changes', async (t) => {
  const context = await contextOf(projectWith({}), onPath());
  managed.calls();
  await findTool(context, 'node', '31.1.0');
  t.same(managed.calls(), []);
  standIns(sandbox, { '.proto/tools/node/31.1.0/bin/node': 'echo v30.0.0' }, 'home');
  t.equal(await findTool(context, 'node', '31.1.0'), undefined);
  t.equal(managed.calls().length, 1);
});

t.test('PATH comes first, and is reordered for the pinned tool alone', async (t) => {
  const early = standIns(sandbox, { node: 'echo v18.0.0', other: 'echo early' }, 'early');
  const late = standIns(sandbox, { node: 'echo v31.2.0', other: 'echo late' }, 'late');
  const project = projectWith({ '.prototools': 'node = "31.2.0"' });
  const env = await pinned(project, onPath(early, late));
  t.equal(says(project, env, 'node; other'), 'v31.2.0\nearly');
  t.equal((await pinned(project, onPath(late))).PATH, onPath(late).PATH);
});

t.test('a warm answer is dropped when the tool is upgraded under it', async (t) => {
  const bin = standIns(sandbox, { node: 'echo v31.2.0' }, 'upgraded');
  const project = projectWith({ '.prototools': 'node = "31.2.0"' });
  t.equal(says(project, await pinned(project, onPath(bin)), 'node'), 'v31.2.0');
  standIns(sandbox, { node: 'echo v31.9.0' }, 'upgraded');
  t.equal(says(project, await pinned(project, onPath(bin)), 'node'), '31.2.0', "now mise's");
});

t.test('variables that would let another version in are removed', async (t) => {
  const project = projectWith({ '.prototools': 'node = "32"\ngo = "1.91"\npython = "3.18"' });
  const leaks = [
    'NODE_PATH',
    'NVM_BIN',
    'ASDF_NODEJS_VERSION',
    'GOROOT',
    'PYTHONHOME',
    'VIRTUAL_ENV',
  ];
  const given = Object.fromEntries([...leaks, 'MINE', 'GOTOOLCHAIN'].map((name) => [name, '/x']));
  const env = await pinned(project, { ...onPath(), ...given });
  t.same(
    leaks.filter((name) => name in env),
    [],
  );
  t.match(env, { MINE: '/x', GOTOOLCHAIN: 'local' });
});

t.test("a version manager's file only chooses", async (t) => {
  const { PATH } = onPath();
  const project = projectWith({ '.nvmrc': '33', '.python-version': '3.18' });
  const active = { PATH, VIRTUAL_ENV: '/venv' };
  t.match(await pinned(project, active), active, 'nothing fetched, and an active environment kept');
  t.equal((await pinned(project, active)).PATH, PATH);

  standIns(sandbox, { '.nvm/versions/node/v33.0.0/bin/node': 'echo v33.0.0' }, 'home');
  t.equal(says(project, await pinned(project, active), 'node'), 'v33.0.0', 'seen once installed');

  const shims = standIns(sandbox, { python3: 'echo shim' }, 'manager/shims');
  t.equal(says(project, await pinned(project, onPath(shims)), 'python3'), 'shim');

  const odd = standIns(sandbox, { unheard: '' }, 'odd');
  await pinned(projectWith({ '.tool-versions': 'unheard 1.0\npython ref:main' }), onPath(odd));
  t.same(odd.calls(), [], 'a program that hookd does not know is not run on its word');
});

t.test("a hook's environment follows its own version, else the manifest's", async (t) => {
  const bin = standIns(sandbox, { node: 'echo v18.0.0' }, 'default-node');
  const node = async (files, version, env) => {
    const hook = { language: 'node', entry: ['node'], version, env: { ...onPath(bin), ...env } };
    return (await runHook(projectWith(files), hook)).output.trim();
  };
  const manifest = { '.prototools': 'node = "31.3.0"' };
  t.equal(await node(manifest, 'default'), '31.3.0');
  t.equal(await node(manifest, '31.5'), '31.5.0');
  t.equal(await node(manifest, 'system'), 'v18.0.0');
  t.equal(await node(manifest, '31.5', { HOOKD_SYSTEM_TOOLS: '1' }), 'v18.0.0');
  t.equal(await node({ '.nvmrc': '31.3.0' }, 'default'), 'v18.0.0');
});

t.test('a tool that cannot be had is named with its version and what to do', async (t) => {
  const project = projectWith({ '.prototools': 'terraform = "1.9.2"' });
  t.match(await failure(pinned(project, onPath())), {
    message: /^terraform 1.9.2, which .prototools asks for, is not installed.*takes proto or mise/,
    remedy: /^Install terraform 1.9.2 .*HOOKD_SYSTEM_TOOLS=1/,
  });
  const mistyped = projectWith({ '.prototools': 'node = "22..1"' });
  t.match((await failure(pinned(mistyped, onPath()))).message, /^.prototools: `22..1` is not a/);
  t.same(fs.readdirSync(path.join(sandbox.env.HOOKD_HOME, 'cache/toolchains')), []);
});
