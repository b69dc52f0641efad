// What one request leaves behind must not decide, or hold up, the next.
import fs from 'node:fs';
import t from 'tap';
import { noTodo, paused, pauser } from '../support/hooks.js';
import { call } from '../support/rpc.js';
import { isRunning, localHooks, Sandbox, waitFor } from '../support/sandbox.js';

const sandbox = new Sandbox(t);
const repo = sandbox
  .repo({
    ...localHooks([noTodo, pauser({ files: 'slow' })]),
    'hookd.yaml': 'overrides: {pause: {read_only: true}}\n',
    slow: '',
  })
  .install();
const cwd = repo.dir;

t.test("a call that borrows the last commit's environment does not borrow its SKIP", async (t) => {
  repo.stage({ 'a.txt': 'TODO\n' });
  t.equal(repo.run(['git', 'commit', '-qm', 'x'], { env: { SKIP: 'no-todo' } }).code, 0);
  await waitFor(async () => (await call(sandbox, 'daemon.status')).repositories.length > 0);
  t.match(await call(sandbox, 'hooks.run', { cwd, files: ['a.txt'] }), { status: 'failed' });
});

t.test('a file that cannot be watched does not fail warming', async (t) => {
  fs.symlinkSync('yarn.lock', repo.path('yarn.lock'));
  t.match(await call(sandbox, 'repo.warm', { cwd }), { state: 'warm' });
});

t.test("stopping cancels an editor's check", async (t) => {
  const checking = call(sandbox, 'files.check', { cwd, path: 'slow' });
  const refused = t.rejects(checking, /cancelled/);
  const pid = await paused(repo);
  await call(sandbox, 'daemon.stop');
  await refused;
  t.notOk(isRunning(pid));
});
