import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import t from 'tap';
import { lockHolder } from '../../dist/daemon/system/lock.js';
import { inBothModes, isRunning, waitFor } from '../support/sandbox.js';
import { EDITED, keptIn, PAUSE, record, repositories, STAGED } from '../workspace/support.js';

const isIdle = (repo) =>
  !repo.exists('.git/hookd/journal') && !lockHolder(repo.path('.git/hookd/lock'));

/** A run with no daemon has a watchdog, which is its child but not in its process group. */
function watchdogsOf(group) {
  const rows = String(execFileSync('ps', ['-eo', 'pid=,ppid=,pgid=,args=']))
    .split('\n')
    .map((row) => row.trim().split(/\s+/));
  const members = rows.filter((row) => Number(row[2]) === group).map(([pid]) => pid);
  return rows
    .filter((row) => members.includes(row[1]) && row.includes('recover'))
    .map(([pid]) => Number(pid));
}

inBothModes(t, (t, sandbox, mode) => {
  const open = repositories(sandbox);

  /** Leave the repository as a power cut would: no process gets to react. */
  async function killEverything(repo) {
    const commit = await repo.pausedCommit();
    const victims = [...sandbox.daemonPids(), ...watchdogsOf(commit.pid), -commit.pid];
    for (const signal of ['SIGSTOP', 'SIGKILL']) {
      victims.forEach((pid) => process.kill(pid, signal));
    }
    await commit.done;
    await waitFor(() => !isRunning(commit.hookPid) && sandbox.daemonPids().length === 0);
  }

  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL']) {
    t.test(`${signal} to git and the shim stops the hooks and restores`, async (t) => {
      const repo = open(`sleep 600 & echo $! >.git/child; ${PAUSE}`).stagePartly();
      const commit = await repo.pausedCommit();
      t.equal(repo.read('a.txt'), STAGED);
      process.kill(-commit.pid, signal);
      t.not((await commit.done).code, 0);
      await waitFor(() => isIdle(repo));
      t.equal(repo.read('a.txt'), EDITED);
      t.notOk(isRunning(commit.hookPid));
      // A background job of a shell ignores SIGINT, so only stopping the group ends it.
      t.notOk(isRunning(Number(repo.read('.git/child'))));
      t.equal(repo.subject(), 'first');
    });
  }

  t.test('Ctrl-C twice restores, after a hook that writes as it stops', async (t) => {
    const stopping = 'touch .git/stopping; sleep 0.3; : >a.txt; exit 1';
    const repo = open(`trap 'trap "" INT TERM; ${stopping}' INT TERM; ${PAUSE}`).stagePartly();
    const commit = await repo.pausedCommit();
    process.kill(-commit.pid, 'SIGINT');
    await waitFor(() => repo.exists('.git/stopping'));
    execFileSync('sh', ['-c', `kill -INT -${commit.pid} || true`], { stdio: 'ignore' });
    await commit.done;
    await waitFor(() => isIdle(repo) && !isRunning(commit.hookPid));
    t.equal(repo.read('a.txt'), EDITED);
  });

  t.test('restoring needs no index, which an interrupted `commit PATH` deletes', async (t) => {
    const repo = open(PAUSE).stagePartly().write({ 'b.txt': STAGED });
    const commit = await repo.pausedCommit('b.txt');
    t.not(repo.read('a.txt'), EDITED);
    process.kill(-commit.pid, 'SIGINT');
    await commit.done;
    await waitFor(() => isIdle(repo));
    t.equal(repo.read('a.txt'), EDITED);
    t.same(
      fs.readdirSync(repo.path('.git')).filter((name) => name.endsWith('.lock')),
      [],
    );
  });

  t.test('files are restored when nobody reads the output any more', async (t) => {
    const repo = open(`${PAUSE}; echo failed; exit 1`).stagePartly();
    const commit = await repo.pausedCommit();
    commit.stdout.destroy();
    commit.stderr.destroy();
    t.not((await commit.resume()).code, 0);
    await waitFor(() => isIdle(repo));
    t.equal(repo.read('a.txt'), EDITED);
  });

  if (mode === 'daemon') {
    t.test('when the daemon is killed, the shim restores and refuses the commit', async (t) => {
      const repo = open(PAUSE).stagePartly();
      const commit = await repo.pausedCommit();
      process.kill(sandbox.daemonPids()[0], 'SIGKILL');
      t.equal((await commit.done).code, 1);
      t.equal(repo.read('a.txt'), EDITED);
      t.equal(repo.subject(), 'first');
      await waitFor(() => !isRunning(commit.hookPid));
    });

    t.test('after everything is killed, a starting daemon restores', async (t) => {
      const repo = open(PAUSE).stagePartly();
      repo.hookd('start');
      await killEverything(repo);
      t.equal(repo.read('a.txt'), STAGED);
      sandbox.folder('elsewhere').hookd('start');
      await waitFor(() => isIdle(repo));
      t.equal(repo.read('a.txt'), EDITED);
    });
  }

  t.test('after everything is killed, `status` tells and `recover` restores', async (t) => {
    const repo = open(PAUSE).stagePartly();
    await killEverything(repo);
    t.match(repo.hookd('status').stdout, /hookd recover/);
    t.equal(repo.read('a.txt'), STAGED);
    t.equal(repo.hookd('recover').code, 0);
    t.equal(repo.read('a.txt'), EDITED);
  });

  t.test('after everything is killed, the next commit restores beside newer edits', async (t) => {
    const repo = open(PAUSE).stagePartly().write({ 'b.txt': EDITED });
    await killEverything(repo);
    const rival = repo.read('b.txt').replace('line10', 'typed');
    repo.write({ 'a.txt': `typed\n${STAGED}`, 'b.txt': rival }).setHook(record('a.txt'));
    const { code, output } = repo.commit();
    t.equal(code, 0);
    t.equal(repo.seen(), STAGED);
    t.equal(repo.read('a.txt'), `typed\n${EDITED}`);
    t.equal(repo.read('b.txt'), rival);
    t.match(output, /b\.txt.*kept/);
    t.ok(keptIn(output).includes(EDITED));
  });
});
