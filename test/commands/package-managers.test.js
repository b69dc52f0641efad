// What hookd runs in a package manager's place is held to what the real manager runs.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { PackageManagers } from '../../dist/daemon/runners/packages/ask.js';
import { followPackageManager } from '../../dist/daemon/runners/packages/follow.js';
import { spawn } from '../../dist/daemon/system/process/spawn.js';
import { Sandbox } from '../support/sandbox.js';
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from '../warm/installs.js';

const classic = path.join(await nodeTools(NODE_INSTALLS.managers), '.bin');
const modern = path.join(await nodeTools(['@yarnpkg/cli-dist@4.18.1']), '.bin');

// Logs how it was started, and fails if its first argument says so.
const TOOL = `#!/usr/bin/env node
const call = { cwd: process.cwd(), args: process.argv.slice(2), env: process.env };
require('fs').appendFileSync(process.env.CALLS, JSON.stringify(call) + '\\n');
process.exitCode = call.args[0] === 'fail' ? 3 : 0;
`;
const SCRIPTS = {
  fmt: 'tool --write',
  precheck: 'tool before',
  check: 'tool one && tool two',
  postcheck: 'tool after',
  prebad: 'tool fail',
  bad: 'tool never',
};
const FILES = ['a b.js', "it's.js", '$HOME.js'];

class Package {
  managers = new PackageManagers();

  constructor(t, bin = classic) {
    const sandbox = new Sandbox(t, { npm_config_update_notifier: 'false' });
    this.t = t;
    this.log = path.join(sandbox.dir, 'calls');
    Object.assign(sandbox.env, { CALLS: this.log, PATH: `${bin}:${sandbox.env.PATH}` });
    this.repo = sandbox.repo().write({ 'node_modules/.bin/tool': TOOL, 'sub/a.js': '' });
    this.describe({ scripts: SCRIPTS });
  }

  describe(fields) {
    const manifest = { name: 'x', version: '1.0.0', license: 'MIT', config: { a: 'b' }, ...fields };
    this.repo.write({ 'package.json': JSON.stringify(manifest) });
  }

  follow(argv, { folder = '', env } = {}) {
    const fields = { cwd: this.repo.path(folder), env: { ...this.repo.sandbox.env, ...env } };
    return followPackageManager(this.managers, { context: this.repo.context(fields), argv }, false);
  }

  /** `ignored` matches the variables that cannot be the same. */
  async agrees(argv, { ignored = /^$/, ...where } = {}) {
    const followed = await this.follow(argv, where);
    this.t.notOk(fs.existsSync(this.log), 'asking runs no script');
    this.t.match(followed, { reason: undefined, argv: ['sh'] });
    const real = await this.follow(['true'], where);
    const [actual, expected] = [
      await this.#observe(followed, ignored),
      await this.#observe({ ...real, argv }, ignored),
    ];
    this.t.ok(expected.calls.length > 0);
    this.t.strictSame(actual, expected, argv.join(' '));
  }

  async #observe({ context, argv }, ignored) {
    const { exitCode } = await spawn(context, argv);
    const calls = fs.readFileSync(this.log, 'utf8').trim().split('\n').map(JSON.parse);
    fs.rmSync(this.log);
    for (const { env, args } of calls) {
      // Managers quote a line's words in their own ways, and Yarn 1 makes a new folder for each run.
      if (args.includes(FILES[0])) {
        env.npm_lifecycle_script &&= env.npm_lifecycle_script.slice(0, 4);
      }
      env.PATH = env.PATH.replaceAll(/[^:]*\/yarn--[^:]*:/g, '');
      for (const name in env) {
        if (/^(?:_|SHLVL|PWD|OLDPWD)$/.test(name) || ignored.test(name)) delete env[name];
      }
    }
    return { passed: exitCode === 0, calls };
  }
}

t.test('npm', async (t) => {
  const project = new Package(t);
  project.repo.write({ '.npmrc': 'my-setting=${MINE}\nnode-options=--no-deprecation\n' });
  await project.agrees(['npm', 'run', 'fmt', '--', '--flag', ...FILES], { env: { MINE: '1' } });
  await project.agrees(['npm', 'run', 'fmt', '--', '--flag', 'c.js'], { env: { MINE: '2' } });
  await project.agrees(['npm', 'run', '-s', 'check', ...FILES], { folder: 'sub' });
  await project.agrees(['npm', 'run', 'bad']);
  await project.agrees(['npx', '--no', 'tool', ...FILES], { folder: 'sub' });

  project.describe({ scripts: { fmt: 'npm run inner --', inner: 'tool changed' } });
  await project.agrees(['npm', 'run', 'fmt', '--', '--flag', ...FILES], { env: { MINE: '1' } });
});

t.test('pnpm', async (t) => {
  const project = new Package(t);
  await project.agrees(['pnpm', 'fmt', '--', ...FILES], { folder: 'sub' });
  await project.agrees(['pnpm', 'check']);
  await project.agrees(['pnpm', 'tool', '--flag', ...FILES]);
  project.repo.write({ '.npmrc': 'enable-pre-post-scripts=false\n' });
  await project.agrees(['pnpm', 'check']);
});

t.test("pnpm's check of what is installed is not skipped", async (t) => {
  const project = new Package(t);
  project.repo.write({ 'pnpm-workspace.yaml': 'verifyDepsBeforeRun: error\n' });
  t.equal(project.repo.run(['pnpm', 'install', '--offline']).code, 0);
  project.repo.write({ 'node_modules/.bin/tool': TOOL });
  await project.agrees(['pnpm', 'fmt']);

  project.describe({ scripts: SCRIPTS, dependencies: { absent: '1.0.0' } });
  t.match(await project.follow(['pnpm', 'fmt']), { argv: ['pnpm'], reason: /fails/ });
  await project.agrees(['npx', 'tool']);
});

t.test('Yarn 1', async (t) => {
  const project = new Package(t);
  await project.agrees(['yarn', 'fmt', '--', ...FILES], { folder: 'sub' });
  await project.agrees(['yarn', '-s', 'run', 'check']);
  await project.agrees(['yarn', 'tool', ...FILES]);
});

t.test('Yarn 4', async (t) => {
  const project = new Package(t, modern);
  const scripts = { ...SCRIPTS, glob: 'tool **/*.js' };
  project.describe({ scripts, dependencies: { tool: 'file:./tool' } });
  project.repo.write({
    '.yarnrc.yml': 'nodeLinker: node-modules\nenableImmutableInstalls: false\n',
    'yarn.lock': '',
    'tool/package.json': '{ "name": "tool", "version": "1.0.0", "bin": "tool.js" }',
    'tool/tool.js': TOOL,
  });
  fs.rmSync(project.repo.path('node_modules'), { recursive: true });
  t.match(project.repo.run(['yarn', 'install']), { code: 0 });
  // They name a folder that Yarn removes after each run.
  const ignored = /^(?:PATH|BERRY_BIN_FOLDER|npm_(?:node_)?execpath)$/;
  await project.agrees(['yarn', 'run', 'check', ...FILES], { ignored, folder: 'sub' });
  await project.agrees(['yarn', 'tool', ...FILES], { ignored });
  t.match(await project.follow(['yarn', 'glob']), { argv: ['yarn'], reason: /own shell/ });
});

t.test('what cannot be followed is left to the manager, and nothing runs', async (t) => {
  const project = new Package(t);
  const left = async (argv, reason, where) =>
    t.match(await project.follow(argv, where), { argv, reason }, argv.join(' '));
  await left(['yarn', 'check'], undefined);
  await left(['pnpm', '-r', 'fmt'], undefined);
  await left(['npm', 'run', 'absent'], /no script absent/);
  await left(['npx', 'cowsay'], /not installed/);
  await left(['npm', 'run', 'fmt', '--loglevel', 'warn'], /takes an argument for its own/);
  await left(['npm', 'run', 'fmt'], /another shell/, { env: { npm_config_script_shell: 'bash' } });
  project.repo.write({ 'mine/npm': '#!/bin/sh\n' });
  await left(['mine/npm', 'run', 'fmt'], /not the real npm/);
  t.notOk(fs.existsSync(project.log));
});
