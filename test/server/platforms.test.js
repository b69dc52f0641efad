import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import * as frames from '../../dist/api-schema/frames.js';
import { daemonAddress, makeSocketFolder } from '../../dist/daemon/server/address.js';
import { serviceFor } from '../../dist/daemon/server/service.js';
import { DAEMON_ARGS } from '../../dist/daemon/server/starter.js';
import { executableCandidates } from '../../dist/daemon/system/executables.js';
import { tryLock } from '../../dist/daemon/system/lock.js';
import { noTodo } from '../support/hooks.js';
import { call } from '../support/rpc.js';
import { CLI, localHooks, ROOT, Sandbox, waitFor } from '../support/sandbox.js';
import { needs, pythonTools } from '../support/tools.js';

t.test('systemd', needs('systemd-analyze', 'systemd-socket-activate'), async (t) => {
  const sandbox = new Sandbox(t);
  sandbox.env.HOOKD_HOME += ' 100%';
  const repo = sandbox.repo(localHooks([noTodo])).stage({ 'a.txt': 'TODO\n' });
  repo.hookd('install');
  const bin = sandbox.folder('bin').write({ systemctl: '#!/bin/sh\necho "$*" >> "$0.log"\n' });
  const service = (command) =>
    repo.run([process.execPath, CLI, 'service', command], {
      env: { PATH: `${bin.dir}:${process.env.PATH}` },
    }).stdout;
  const units = sandbox.folder('home/.config/systemd/user');

  t.match(service('status'), 'not installed');
  service('install');
  t.match(service('status'), 'installed, and active');
  t.match(bin.read('systemctl.log'), '--user enable hookd.socket');
  const verify = units.run(
    ['systemd-analyze', '--user', 'verify', './hookd.socket', './hookd.service'],
    { env: { XDG_RUNTIME_DIR: bin.dir } },
  );
  t.equal(verify.code, 0, verify.output);
  t.notMatch(verify.output, 'hookd');

  const [, socket] = /ListenStream=(.*)/.exec(units.read('hookd.socket'));
  const command = /ExecStart=(.*)/
    .exec(units.read('hookd.service'))[1]
    .match(/"[^"]*"/g)
    .map((word) => JSON.parse(word));
  makeSocketFolder(daemonAddress(sandbox.env));
  const manager = repo.start([
    'systemd-socket-activate',
    '-l',
    socket,
    '-E',
    'HOOKD_HOME',
    '-E',
    'HOME',
    ...command,
  ]);
  t.teardown(async () => (manager.kill(), await manager.done, fs.rmSync(socket, { force: true })));
  await waitFor(() => manager.output.includes('Listening'));
  t.equal(
    JSON.parse(repo.hookd('status', '--json').stdout).running,
    false,
    'status activates nothing',
  );
  t.match(repo.commit(), { code: 1, output: 'a.txt:1:TODO' });
  t.equal((await call(sandbox, 'daemon.status')).pid, manager.pid);
  t.equal(repo.stage({ 'a.txt': 'done\n' }).commit().code, 0);
  t.match(repo.hookd('logs').stdout, 'status=passed');
  repo.hookd('stop');
  t.ok(fs.existsSync(socket), "the socket is systemd's");

  service('uninstall');
  t.same(fs.readdirSync(units.dir), []);
});

t.test('the LaunchAgent parses', needs('python3'), async (t) => {
  const folder = new Sandbox(t).folder('work');
  const env = { HOME: '/Users/a & <b>', SECRET: 'x' };
  const [[file, input]] = Object.entries(serviceFor('darwin', env).files);
  t.equal(file, '/Users/a & <b>/Library/LaunchAgents/dev.hookd.daemon.plist');
  const script =
    'import json, plistlib, sys; print(json.dumps(plistlib.loads(sys.stdin.buffer.read())))';
  const plist = JSON.parse(folder.run(['python3', '-c', script], { input }).stdout);
  t.same(
    [plist.ProgramArguments, plist.EnvironmentVariables],
    [[process.execPath, ...DAEMON_ARGS], { HOME: env.HOME }],
  );
});

t.test('Windows: the pipe, and finding commands', async (t) => {
  const { env } = new Sandbox(t);
  const lock = tryLock(daemonAddress(env).lock);
  t.equal(
    daemonAddress(env, 'win32').socket,
    `\\\\.\\pipe\\hookd-${path.basename(daemonAddress(env).lock)}-${lock.token}`,
  );
  lock.release();

  const where = (name) =>
    executableCandidates(
      { cwd: 'C:\\repo', env: { Path: 'C:\\bin;', PATHEXT: '.EXE;.CMD' } },
      name,
      'win32',
    );
  t.same(where('npx'), ['C:\\bin\\npx.EXE', 'C:\\bin\\npx.CMD', 'C:\\bin\\npx']);
  t.same(where('tools/x.cmd'), ['C:\\repo\\tools\\x.cmd']);
  t.throws(() => serviceFor('win32', env), /no service/);
});

t.test('the PowerShell relay parses', needs('python3'), async (t) => {
  const bin = await pythonTools(['tree-sitter==0.25.2', 'tree-sitter-powershell==0.26.4']);
  const script = `import sys, tree_sitter as ts, tree_sitter_powershell as ps
print(ts.Parser(ts.Language(ps.language())).parse(sys.stdin.buffer.read()).root_node.has_error)`;
  const hasError = (input) =>
    new Sandbox(t).folder('work').run([path.join(bin, 'python'), '-c', script], { input }).stdout;
  const relay = fs.readFileSync(path.join(ROOT, 'shim/relay.ps1'), 'utf8');
  t.same([hasError(relay), hasError(`${relay}}`)], ['False\n', 'True\n']);
  t.match(relay, `$acceptMs = ${frames.ACCEPT_MS}\n$silenceMs = ${frames.SILENCE_MS}\n`);
});
