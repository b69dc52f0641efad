import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import t from 'tap';
import { localHooks, ROOT, Sandbox } from '../support/sandbox.js';

const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });
const hooks = localHooks([{ id: 'no-todo', language: 'pygrep', entry: 'TODO', files: 'txt$' }]);
const repo = sandbox.repo({ ...hooks, '.gitignore': 'node_modules\n' });

// Installed as npm would with scripts disabled, but from this checkout's packages: only the
// declared dependencies are found, and the native one is not.
const packed = repo.run(['npm', 'pack', '--ignore-scripts', '--json', ROOT]);
const [{ filename, files }] = JSON.parse(packed.stdout);
const installed = sandbox.folder(repo.path('node_modules/hookd'));
installed.run(['tar', '-xzf', repo.path(filename), '--strip-components=1']);
const manifest = JSON.parse(installed.read('package.json'));
for (const name of [...Object.keys(manifest.dependencies), '@types/node']) {
  const link = repo.path(`node_modules/${name}`);
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.symlinkSync(path.join(ROOT, 'node_modules', name), link);
}
const hookd = (...args) => repo.run([installed.path(manifest.bin.hookd), ...args]);

t.test('it holds no source, tests, binaries or modules that a bundle has', async (t) => {
  const unwanted = /^(daemon|test)\/|\.c$|^dist\/daemon\/(cli|workspace)\/(?!main\.js$).*\.js$/;
  t.same(
    files.filter((file) => unwanted.test(file.path)),
    [],
  );
});

t.test('the programs that it starts are whole', async (t) => {
  repo.write({ 'spaced.txt': 'a \n' });
  const util = repo.run([
    installed.path('shim/hk/hk'),
    'util',
    'trailing-whitespace',
    'spaced.txt',
  ]);
  t.match(util, { code: 1, stdout: /spaced.txt/, stderr: /^$/ });

  // esbuild stops at an import that leads nowhere.
  const entryPoints = files.flatMap(({ path: file }) =>
    file.endsWith('main.js') ? installed.path(file) : [],
  );
  t.equal(entryPoints.length, 7);
  const options = { bundle: true, packages: 'external', platform: 'node', format: 'esm' };
  await t.resolves(build({ ...options, entryPoints, outdir: sandbox.dir, write: false }));
});

t.test('it guards a commit, and doctor says what is missing', async (t) => {
  t.equal(hookd('install').code, 0);
  t.match(repo.stage({ 'a.txt': 'TODO\n' }).commit(), { code: 1, output: /no-todo\.+Failed/ });
  t.equal(repo.stage({ 'a.txt': 'done\n' }).commit().code, 0);
  t.match(hookd('doctor').stdout, /better-sqlite3 does not load\n +fix: Install make/);
  t.match(hookd('history').stderr, /History is not being kept/);
  repo.write({ 'node_modules/better-sqlite3/package.json': '{}' });
  t.match(hookd('doctor').stdout, `--ignore-scripts=false --prefix "${repo.dir}"`);
});

t.test('the client can be imported, with its types', async (t) => {
  repo.write({
    'use.mts': `import { createClient } from 'hookd';
export const pid: number = (await createClient().call('daemon.status', {})).pid;
// @ts-expect-error
await createClient().call('no.such.method', {});
`,
  });
  const tsc = path.join(ROOT, 'node_modules/@typescript/native/bin/tsc');
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--types', 'node'];
  t.match(repo.run([process.execPath, tsc, ...flags, 'use.mts']), { code: 0, output: /^$/ });
  const script = `console.log(typeof (await import('hookd')).createClient)`;
  t.equal(repo.run([process.execPath, '--input-type=module', '-e', script]).output, 'function\n');
});

t.test('nothing runs at install', async (t) => {
  t.same(
    Object.keys(manifest.scripts).filter((name) => /^(pre|post)?install$/.test(name)),
    [],
  );
});
