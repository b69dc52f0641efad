import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import t from 'tap';
import { daemonAddress } from '../../dist/daemon/server/address.js';
import { noTodo } from '../support/hooks.js';
import { localHooks, Sandbox } from '../support/sandbox.js';

const asRoot = process.getuid() === 0 ? {} : { skip: 'needs root, to act as a second account' };
const NOBODY = { uid: 65534, gid: 65534 };

t.test('another user cannot connect', asRoot, async (t) => {
  const sandbox = new Sandbox(t);
  const repo = sandbox.repo(localHooks([noTodo])).install();
  const script =
    'socket S, 1, 1, 0; print connect(S, pack "S Z108", 1, $ARGV[0]) ? "connected" : $!';
  const connect = (user) =>
    repo.run(['perl', '-e', script, daemonAddress(sandbox.env).socket], { cwd: '/', ...user })
      .stdout;
  t.same([connect({}), connect(NOBODY)], ['connected', 'Permission denied']);
});

t.test('a socket that another user planted is not used', asRoot, async (t) => {
  // An id that no account has, since the folder is one per user.
  const victim = { uid: 50_000 + (process.pid % 10_000), gid: 65534 };
  const sandbox = new Sandbox(t);
  const cli = sandbox.copyOfHookd({ standalone: true });
  const repo = sandbox.repo(localHooks([noTodo])).stage({ 'a.txt': 'TODO\n' });
  repo.run([process.execPath, cli, 'install']);
  const name = path.basename(
    JSON.parse(repo.run([process.execPath, cli, 'status', '--json']).stdout).socket,
  );
  repo.run(['chown', String(victim.uid), sandbox.dir]);
  repo.run(['chown', '-R', String(victim.uid), repo.dir, sandbox.home]);

  const folder = `/tmp/hookd-${victim.uid}`;
  const socket = path.join(folder, name);
  let connections = 0;
  const impostor = net.createServer((client) => {
    connections++;
    client.end('h0\nx1\n0');
  });
  fs.mkdirSync(folder);
  t.teardown(() => (impostor.close(), fs.rmSync(folder, { recursive: true })));
  await new Promise((resolve) => impostor.listen(socket, resolve));
  for (const planted of [folder, socket]) {
    fs.chownSync(planted, NOBODY.uid, NOBODY.gid);
    fs.chmodSync(planted, 0o777);
  }

  for (const env of [{}, { PERL5OPT: '-w' }]) {
    t.match(await repo.start(['git', 'commit', '-qm', 'x'], { ...victim, env }).done, {
      code: 1,
      output: 'a.txt:1:TODO',
    });
  }
  t.equal(connections, 0);
  for (const command of ['start', 'doctor']) {
    t.match(repo.run([process.execPath, cli, command], victim), {
      code: 1,
      output: `${folder} is not a folder of yours`,
    });
  }
});
