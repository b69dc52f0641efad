import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import Sqlite from 'better-sqlite3';
import t from 'tap';
import { daemonAddress } from '../../dist/daemon/server/address.js';
import { createLog } from '../../dist/daemon/server/log.js';
import { lastRun, noTodo } from '../support/hooks.js';
import { call } from '../support/rpc.js';
import { localHooks, Sandbox } from '../support/sandbox.js';

t.test('a daemon that sees another folder declines', async (t) => {
  const sandbox = new Sandbox(t);
  const repo = sandbox.repo(localHooks([noTodo])).install();
  const body = JSON.stringify({
    jsonrpc: '2.0',
    id: 1,
    method: 'hook.event',
    params: { cwd: repo.dir, event: 'pre-commit', view: '1:1 2:2' },
  });
  const socket = net.connect(daemonAddress(sandbox.env).socket);
  socket.write(
    `POST /rpc HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
  );
  t.match(Buffer.concat(await socket.toArray()).toString(), /\r\n\r\nd\d+\ncannot see/);
  t.same((await call(sandbox, 'runs.list')).runs, []);
});

t.test('the database is never needed for a verdict', async (t) => {
  const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });
  const repo = sandbox
    .repo(localHooks([noTodo]))
    .install()
    .stage({ 'a.txt': 'TODO\n' });
  const file = path.join(sandbox.env.HOOKD_HOME, 'hookd.db');
  sandbox.folder('hookd').write({ 'hookd.db': 'not a database'.repeat(100) });
  t.match(repo.commit(), { code: 1, output: 'a.txt:1:TODO' });
  t.equal(lastRun(repo).status, 'failed', 'a damaged one is set aside');
  t.match(repo.hookd('doctor').stdout, 'database: it was damaged');

  const newer = new Sqlite(file);
  newer.pragma('user_version = 999');
  newer.close();
  const before = fs.readFileSync(file);
  t.equal(repo.stage({ 'a.txt': 'done\n' }).commit().code, 0);
  t.ok(fs.readFileSync(file).equals(before), "a newer hookd's is left alone");
});

t.test('a 1 GB file does not take the daemon down', async (t) => {
  const sandbox = new Sandbox(t);
  const repo = sandbox
    .repo({ 'hookd.yaml': 'repos: [{repo: builtin, hooks: [{id: check-json}]}]\n' })
    .install();
  const { pid } = await call(sandbox, 'daemon.status');
  fs.truncateSync(repo.write({ 'huge.json': '' }).path('huge.json'), 2 ** 30);
  t.match(repo.hookd('run', '--files', 'huge.json'), { code: 1, stdout: /huge.json.*256/ });
  t.equal((await call(sandbox, 'daemon.status')).pid, pid);
});

t.test('the log is rotated', async (t) => {
  const logs = new Sandbox(t).folder('logs');
  const log = createLog(logs.path('hookd.log'));
  for (let n = 0; n < 70; n++) log.info('x'.repeat(100_000));
  t.same(fs.readdirSync(logs.dir), ['hookd.log', 'hookd.log.1']);
  t.ok(logs.read('hookd.log').length + logs.read('hookd.log.1').length < 4.5e6);
});
