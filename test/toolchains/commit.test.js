import path from 'node:path';
import t from 'tap';
import { CLI, localHooks, Sandbox, waitFor } from '../support/sandbox.js';
import { standIns } from '../support/stand-ins.js';
import { nodeTools } from '../support/tools.js';

const sandbox = new Sandbox(t);
const manifest = (version) => ({
  'toolchain.json': JSON.stringify({ schema: 'v1', tools: { node: { version } } }),
});
const GUI = { PATH: '/usr/bin:/bin' };
const OFFLINE = {
  ...GUI,
  npm_config_offline: 'true',
  npm_config_cache: path.join(sandbox.dir, 'empty'),
};

const record = (id) => `node -e 'fs.writeFileSync(".git/${id}", process.version)'`;
const hooks = [
  { id: 'plain', entry: record('plain') },
  { id: 'managed', entry: record('managed'), language: 'node', env: { LEVEL: '3' } },
];
const repo = sandbox.repo({ ...localHooks(hooks), ...manifest('22.11.0') });

function commit(env) {
  repo.write({ '.git/plain': '', '.git/managed': '' }).stage({ 'a.txt': `${Math.random()}` });
  const result = repo.run(['git', 'commit', '-qm', 'change'], { env });
  return { ...result, versions: [repo.read('.git/plain'), repo.read('.git/managed')] };
}
const hookd = (args, options) => repo.run([process.execPath, CLI, ...args], options);

t.test(
  'a commit from a bare PATH runs on the pinned Node, and the next needs no network',
  async (t) => {
    t.match(hookd(['toolchain', 'list']).stdout, /^node +22.11.0 +toolchain.json +not yet/m);
    repo.install();
    const versions = ['v22.11.0', 'v22.11.0'];
    t.match(commit(GUI), { code: 0, versions, output: /Downloading node-.*@22.11.0/ });
    t.match(commit(OFFLINE), { code: 0, versions });
    t.match(commit({ ...OFFLINE, HOOKD_NO_DAEMON: '1' }), { code: 0, versions });
    t.same(commit({ HOOKD_SYSTEM_TOOLS: '1' }).versions, [process.version, process.version]);
    t.match(JSON.parse(hookd(['toolchain', 'install', '--json']).stdout).pins, [
      { tool: 'node', request: '22.11.0', found: { version: '22.11.0', origin: 'hookd' } },
    ]);
  },
);

t.test('a resident tool runs on the pinned Node', async (t) => {
  const entry = `${await nodeTools(['prettier@3.10.3'])}/.bin/prettier --check`;
  const web = sandbox.repo(
    {
      ...localHooks([{ id: 'prettier', entry, files: '^a.js$' }]),
      ...manifest('22.11.0'),
      'prettier.config.cjs': "module.exports = { semi: process.version !== 'v22.11.0' };",
    },
    { name: 'web' },
  );
  web.stage({ 'a.js': 'a()\n' });
  const stepOf = () => JSON.parse(web.hookd('run', '--json').stdout).steps[0];
  t.equal(stepOf().status, 'passed');
  t.equal((await waitFor(() => [stepOf()].find((s) => s.runner === 'resident'))).status, 'passed');
});

t.test("a format that adds to the caller's PATH keeps the pins", async (t) => {
  const files = { ...manifest('22.11.0'), '.husky/pre-commit': 'node --version; exit 1' };
  const husky = sandbox.repo(files, { name: 'husky' }).stage({ 'a.txt': '' });
  t.match(husky.hookd('run'), { code: 1, stdout: 'v22.11.0' });
});

t.test('exec', async (t) => {
  const show = [
    'node',
    '-p',
    '[process.version, process.env.LEVEL, process.env.NVM_BIN, process.cwd()].join()',
  ];
  const options = { cwd: sandbox.folder('repo/sub').dir, env: { NVM_BIN: '/other' } };
  t.equal(hookd(['exec', '--', ...show], options).stdout, `v22.11.0,,,${options.cwd}\n`);
  t.equal(
    hookd(['exec', 'managed', '--', ...show], options).stdout,
    `v22.11.0,3,,${options.cwd}\n`,
  );
  const piped = hookd(['exec', '--', 'sh', '-c', 'cat; echo "$@"; exit 7', 'sh', '--', '-v'], {
    input: 'in ',
  });
  t.match(piped, { code: 7, stdout: 'in -- -v\n' });
  t.match(hookd(['exec', '--timeout', '200ms', '--', 'sleep', '600']), {
    code: 1,
    stderr: '`sleep` was stopped after 0.2 s.',
  });
  t.match(hookd(['exec', 'node']), { code: 2, stderr: 'The command goes after `--`.' });
  t.match(hookd(['exec', 'manged', '--', 'true']), { code: 1, stderr: 'Did you mean `managed`?' });
});

t.test('a changed manifest is pre-warmed only once it is trusted', async (t) => {
  const mise = 'mkdir -p "$MISE_DATA_DIR/installs/${3%@*}/${3#*@}/bin"';
  const { dir, calls } = standIns(sandbox, { mise });
  sandbox.env.PATH = `${dir}:${sandbox.env.PATH}`;
  const project = sandbox.repo(localHooks([{ id: 'true', entry: 'true' }]), { name: 'watched' });
  const pin = (branch, version) => {
    project.git('checkout', '-qb', branch, 'main');
    project.stage({ '.prototools': `gadget = "${version}"` }).commit('--no-verify');
  };
  pin('upstream', '1.6.0');
  pin('stranger', '1.7.0');
  project.git('update-ref', 'refs/remotes/origin/main', 'upstream');
  project.git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/main');

  t.match(project.hookd('warm'), { code: 1, stderr: '.prototools' });
  t.same(calls(), []);
  project.git('checkout', '-q', 'upstream', '--', '.prototools');
  t.equal(
    await waitFor(() => calls()[0]),
    'mise --yes install gadget@1.6.0',
    'noticed by the watcher',
  );
  project.git('checkout', '-q', 'stranger', '--', '.prototools');
  t.equal(project.hookd('trust').code, 0);
  t.same(calls(), ['mise --yes install gadget@1.7.0']);
});
