import fs from 'node:fs';
import t from 'tap';
import { pinsDigest, readPins } from '../../dist/daemon/toolchains/index.js';
import {
  asPythonSpecifier,
  parseRequest,
  satisfies,
} from '../../dist/daemon/toolchains/request.js';
import { Sandbox } from '../support/sandbox.js';

const sandbox = new Sandbox(t);
let count = 0;

function projectWith(files, env) {
  const folder = sandbox.folder(`project-${++count}`).write(files);
  return { folder, env: { ...sandbox.env, ...env }, repo: { root: folder.dir } };
}

/** Each pin as `tool version`, and `?` if it only chooses among those installed. */
const pinsIn = (project, dir = '') =>
  readPins(project, dir).pins.map((pin) => `${pin.tool} ${pin.version}${pin.installs ? '' : '?'}`);

t.test('every format', async (t) => {
  const cases = [
    [
      'toolchain.json',
      '{"schema":"v1","tools":{"eslint":{"version":"9.14.0","x":1},"node":{"version":"22"}}}',
      ['node 22', 'eslint 9.14.0'],
    ],
    ['toolchain.json', '{"compiler": "gcc"}', []],
    [
      '.moon/toolchains.yml',
      'typescript: {}\nnode: {version: 22.10}\nunstable_python: {version: 3.10}\nrust: {}\n',
      ['node 22.10', 'python 3.10'],
    ],
    [
      '.moon/toolchain.yml',
      'node:\n  version: "20"\n  pnpm: {version: 9.1.0}\n',
      ['node 20', 'pnpm 9.1.0'],
    ],
    [
      '.prototools',
      'proto = "0.40"\nnode = "lts"\n"npm:@a/b" = "1"\n[settings]\nx = true\n',
      ['node lts', 'npm:@a/b 1'],
    ],
    ['.nvmrc', '# comment\nv20.1.0\n', ['node v20.1.0?']],
    ['.node-version', '18\r\n', ['node 18?']],
    ['.python-version', '3.12\n3.11\n', ['python 3.12?']],
    [
      '.tool-versions',
      'nodejs 20.1.0 18 # x\ngolang 1.22.1\nruby system\n../x 1\n',
      ['node 20.1.0?', 'go 1.22.1?'],
    ],
    [
      'mise.toml',
      '[tools]\nnode = ["22", "20"]\njq = {version = "1.7"}\n',
      ['node 22?', 'jq 1.7?'],
    ],
    ['mise.toml', 'not TOML', []],
  ];
  for (const [name, text, pins] of cases) t.same(pinsIn(projectWith({ [name]: text })), pins, name);
});

t.test("the nearest manifest wins, and a manifest beats a version manager's file", async (t) => {
  const project = projectWith({
    '.moon/base.yml': 'go: {version: "1.22"}\nnode: {version: "16"}',
    '.moon/toolchains.yml': 'extends: ./base.yml\nnode: {version: "22"}',
    'old/moon.yml': 'toolchains:\n  node: {version: "18"}\n  go: false',
    'web/.nvmrc': '20',
  });
  t.same(pinsIn(project), ['go 1.22', 'node 22']);
  t.same(pinsIn(project, 'old/src'), ['node 18']);
  t.same(pinsIn(project, 'web'), ['go 1.22', 'node 22']);
});

t.test(
  'a change is seen at once, and changes the digest only if it changes what is fetched',
  async (t) => {
    const project = projectWith({ '.nvmrc': '20' });
    t.equal(pinsDigest(project, ['']), '');
    const digests = ['node = "21"', 'node = "22"', 'node = "22" # note'].map((text) => {
      project.folder.write({ '.prototools': text });
      return pinsDigest(project, ['']);
    });
    t.not(digests[0], digests[1]);
    t.equal(digests[1], digests[2]);
    fs.rmSync(project.folder.path('.prototools'));
    t.same(pinsIn(project), ['node 20?']);
  },
);

t.test('tools can be forced from PATH', async (t) => {
  const files = { '.prototools': 'node = "22"\ngo = "1.22"' };
  t.same(pinsIn(projectWith(files, { HOOKD_SYSTEM_TOOLS: '1' })), []);
  t.same(pinsIn(projectWith(files, { MOON_TOOLCHAIN_FORCE_GLOBALS: 'true' })), []);
  t.same(pinsIn(projectWith(files, { MOON_TOOLCHAIN_FORCE_GLOBALS: 'node' })), ['go 1.22']);
  t.same(pinsIn(projectWith(files, { MOON_TOOLCHAIN_FORCE_GLOBALS: 'false' })), [
    'node 22',
    'go 1.22',
  ]);
  t.same(pinsIn(projectWith({ '.prototools': '[' }, { HOOKD_SYSTEM_TOOLS: '1' })), []);
});

t.test('a broken manifest is named with what is wrong', async (t) => {
  const cases = [
    ['toolchain.json', '{', /JSON/],
    ['toolchain.json', '{"schema": "v2"}', /reads only "v1"/],
    ['toolchain.json', '{"tools": []}', /`tools` must be an object/],
    ['toolchain.json', '{"tools": {"node": {"version": 22}}}', /`node` needs a version in quotes/],
    ['toolchain.json', '{"tools": {"../sh": "1"}}', /`..\/sh` is not the name of a tool/],
    ['toolchain.json', '{"tools": {}, "resolution_timeout_sec": "1"}', /must be a number/],
    ['.prototools', '"--force" = "1"', /not the name of a tool/],
    ['.moon/toolchains.yml', 'extends: toolchains.yml', /circle/],
  ];
  for (const [name, text, problem] of cases) {
    const message = new RegExp(`${name}: .*${problem.source}`);
    t.throws(
      () => pinsIn(projectWith({ [name]: text })),
      { message, remedy: /Correct the file/ },
      text,
    );
  }
});

t.test('ways of asking for a version', async (t) => {
  const cases = [
    ['node', '22.11.0', '22.11.0', '22.11.1'],
    ['node', 'v22', '22.3.0', '23.0.0'],
    ['node', 'node18', '18.1.0', '20.0.0'],
    ['node', '>=18, <20', '19.9.0', '20.0.0'],
    ['node', 'lts/iron', '20.20.2', '22.11.0'],
    ['node', 'lts/*', '22.11.0', '23.1.0'],
    ['python', 'python3.12', '3.12.1', '3.1.2'],
    ['python', 'python312', '3.12.1', '3.13.0'],
    ['python', '~=3.9', '3.13.0', '3.8.18'],
    ['python', '>=2.7, !=3.0.*', '3.11.7', '2.6.0'],
    ['python', '==3.11.*', '3.11.7', '3.12.0'],
    ['go', 'go1.22', '1.22.5', '1.23.0'],
    ['ruby', 'ruby-3.3', '3.3.6', '3.4.0'],
    ['bun', 'bun@1.1', '1.1.9', '1.2.0'],
    ['yarn', 'berry', '4.1.0', '1.22.0'],
    ['dotnet', '8.0.1xx', '8.0.104', '8.0.204'],
  ];
  for (const [tool, text, yes, no] of cases) {
    const request = parseRequest(tool, text);
    t.same([satisfies(yes, request), satisfies(no, request)], [true, false], `${tool} ${text}`);
  }
  t.match(parseRequest('python', 'python3.13t'), { alias: 'python3.13t' });
  t.match(parseRequest('bun', 'bun@latest'), { alias: 'latest' });
  t.equal(asPythonSpecifier(parseRequest('mypy', '1.13')), '>=1.13.0,<1.14.0');
  for (const text of ['--help', '22; ls', 'file:../x']) {
    t.throws(() => parseRequest('node', text), /is not a version of node/);
  }
});
