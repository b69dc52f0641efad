import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { noTodo, paused, pauser, recorder, seen } from '../support/hooks.js';
import { call } from '../support/rpc.js';
import { CLI, isRunning, localHooks, Sandbox, waitFor } from '../support/sandbox.js';

const status = (folder, cli = CLI) =>
  JSON.parse(folder.run([process.execPath, cli, 'status', '--json']).stdout);

t.test('starts that race, a stale socket, and a successor', async (t) => {
  const sandbox = new Sandbox(t);
  const repo = sandbox.repo(localHooks([pauser()]));
  const starts = await Promise.all(
    [1, 2, 3].map(() => repo.start([process.execPath, CLI, 'start']).done),
  );
  const { pid, socket } = status(repo);
  for (const start of starts) t.match(start, { code: 0, output: `pid ${pid}` });

  process.kill(pid, 'SIGKILL');
  await waitFor(() => !isRunning(pid));
  t.ok(fs.existsSync(socket));
  t.equal(status(repo).running, false);
  const leaving = status(repo.install()).pid;

  // With its socket gone it retires, but must first finish this run.
  const commit = repo.stage({ a: '' }).start(['git', 'commit', '-qm', 'x']);
  await paused(repo);
  fs.rmSync(socket);
  t.equal(repo.hookd('start').code, 0);
  const successor = status(repo).pid;
  t.ok(isRunning(leaving) && successor !== leaving);
  repo.write({ '.git/go': '' });
  t.equal((await commit.done).code, 0);
  await waitFor(() => !isRunning(leaving));
  t.equal(status(repo).pid, successor, "it left its successor's socket alone");
  t.match(repo.hookd('stop'), { code: 0, stdout: 'has stopped' });
  t.notOk(isRunning(successor) || fs.existsSync(socket));
});

t.test('a frozen daemon', async (t) => {
  const sandbox = new Sandbox(t);
  const repo = sandbox.repo(localHooks([recorder()])).install();
  const { pid } = status(repo);
  process.kill(pid, 'SIGSTOP');
  t.equal(repo.stage({ a: '' }).commit().code, 0);
  t.match(repo.hookd('doctor'), { code: 1, stdout: /does not answer\n.*hookd stop/ });
  process.kill(pid, 'SIGCONT');
  t.equal(repo.stage({ b: '' }).commit().code, 0);
  t.same(seen(repo), ['a', 'b'], 'the old request never ran');
  t.equal((await call(sandbox, 'runs.list')).runs.length, 2);

  process.kill(pid, 'SIGSTOP');
  t.equal(repo.hookd('stop').code, 0);
  t.notOk(isRunning(pid));
});

t.test('an upgrade in place, beside another copy', async (t) => {
  const sandbox = new Sandbox(t);
  const copy = sandbox.folder('copy');
  const cli = sandbox.copyOfHookd();
  const ours = status(sandbox.repo(localHooks([noTodo]), { name: 'ours' }).install()).pid;
  const repo = sandbox.repo(localHooks([noTodo]));
  for (const command of ['start', 'install']) repo.run([process.execPath, cli, command]);
  const old = status(repo, cli).pid;
  t.not(old, ours);

  copy.write({
    'dist/build-id': 'newer',
    'package.json': copy.read('package.json').replace(/"version": ".*"/, '"version": "99.0.0"'),
  });
  t.match(repo.stage({ 'a.txt': 'TODO\n' }).commit(), { code: 1, output: 'a.txt:1:TODO' });
  await waitFor(() => !isRunning(old) && status(repo, cli).running);
  t.equal(status(repo, cli).version, '99.0.0');
  t.equal(status(repo).pid, ours);
});

t.test(
  'started from inside a hook',
  { skip: !fs.existsSync('/proc/self') && 'needs /proc' },
  async (t) => {
    const sandbox = new Sandbox(t);
    const repo = sandbox.repo(localHooks([noTodo]));
    repo.hookd('install');
    t.equal(
      repo.stage({ 'a.txt': '\n' }).run(['git', 'commit', '-qm', 'x'], { env: { CI: 'true' } })
        .code,
      0,
    );
    t.notOk(
      fs.existsSync(path.join(sandbox.env.HOOKD_HOME, 'starting')) || sandbox.daemonPids().length,
      'not in CI',
    );

    // `run` returns only once nobody holds the commit's pipes.
    repo
      .stage({ 'b.txt': '\n' })
      .run(['bash', '-c', 'git commit -qm x 7>held 200>held'], { env: { SECRET: 'x' } });
    const { pid } = await waitFor(() => call(sandbox, 'daemon.status').catch(() => false));
    t.equal(fs.readlinkSync(`/proc/${pid}/cwd`), '/');
    t.notMatch(fs.readFileSync(`/proc/${pid}/environ`, 'utf8'), /GIT_|SECRET/);
    t.same(
      [0, 1, 2].map((fd) => fs.readlinkSync(`/proc/${pid}/fd/${fd}`)),
      Array(3).fill('/dev/null'),
    );
    t.notMatch(repo.run(['ls', '-l', `/proc/${pid}/fd`]).stdout, repo.path('held'));
    t.equal(
      fs.readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ')[3],
      String(pid),
      'its own session',
    );
  },
);

t.test('a deleted repository, and an idle daemon', async (t) => {
  const sandbox = new Sandbox(t);
  const repo = sandbox.repo(localHooks([noTodo])).install();
  repo.stage({ 'a.txt': '\n' }).commit();
  const known = async () => (await call(sandbox, 'daemon.status')).repositories.length;
  await waitFor(known);
  fs.rmSync(repo.dir, { recursive: true });
  t.ok(await waitFor(async () => (await known()) === 0));

  const idle = new Sandbox(t, { HOOKD_IDLE_TIMEOUT: '2s' }).folder('idle');
  const pid = Number(/pid (\d+)/.exec(idle.hookd('start').stdout)[1]);
  await waitFor(() => !isRunning(pid));
  t.match(idle.hookd('logs').stdout, /stopping reason=idle/);
});
