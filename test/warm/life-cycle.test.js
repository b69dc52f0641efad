import fs from 'node:fs';
import t from 'tap';
import fc from 'fast-check';
import { EventSplitter } from '../../dist/daemon/runners/warm/event-splitter.js';
import { isRunning, ROOT, waitFor } from '../support/sandbox.js';
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from './installs.js';
import { Project } from './support.js';

const modules = await nodeTools(NODE_INSTALLS.current);
const COMMAND = 'prettier --check a.js';
const MiB = 2 ** 20;

// While the file `spin` exists, the tool says who it is and then never yields.
const SPINNING = `const fs = require('fs');
if (fs.existsSync('spin')) { fs.writeFileSync('pid', String(process.pid)); for (;;); }`;

function withPrettier(t, files, limits) {
  return new Project(t, { 'a.js': 'a;\n', ...files }, limits).install(modules);
}

const spinningPid = ({ repo }) => waitFor(() => repo.exists('pid') && Number(repo.read('pid')));

t.test('a run joins a warm-up, and runs at once get a process each', async (t) => {
  const project = withPrettier(t);
  const warming = project.warm(COMMAND);
  await waitFor(() => project.pids.length > 0);
  const [pid] = project.pids;
  t.match(await project.run(COMMAND), { ran: true, exitCode: 0 });
  await warming;
  const [status, ...others] = project.warmTools.list();
  t.hasStrict(status, {
    tool: 'prettier',
    version: '3.10.3',
    repository: project.repo.dir,
    pid,
    runs: 1,
  });
  t.ok(status.memoryBytes > 20 * MiB);
  t.strictSame(others, []);

  project.write({ 'b.js': 'b\n' });
  const results = await Promise.all([project.run(COMMAND), project.run('prettier --check b.js')]);
  t.strictSame(
    results.map(({ exitCode }) => exitCode),
    [0, 1],
  );
  const { pids } = project;
  t.equal(pids.length, 2);

  await project.warmTools.release('/another/repository');
  t.strictSame(project.pids, pids);
  process.kill(pid, 'SIGKILL');
  t.match(
    await project.run(COMMAND),
    { ran: true, exitCode: 0 },
    'one that was killed is passed over',
  );
  await project.warmTools.release(project.repo.dir);
  t.strictSame(pids.filter(isRunning), []);
});

t.test('a run with no input finds it empty, after one that had some', async (t) => {
  const project = withPrettier(t);
  await project.warm(COMMAND);
  await project.agrees('the next run', 'prettier --parser babel');
});

t.test('cancelling stops the tool', async (t) => {
  const project = withPrettier(t, { 'prettier.config.cjs': SPINNING, spin: '' });
  const controller = new AbortController();
  const running = project.run(COMMAND, { signal: controller.signal });
  const pid = await spinningPid(project);
  controller.abort(new Error('cancelled'));
  await t.rejects(running, { message: 'cancelled' });
  t.notOk(isRunning(pid));
  fs.rmSync(project.repo.path('spin'));
  t.match(await project.run(COMMAND), { ran: true, exitCode: 0 });
});

t.test('a tool at work dies with a daemon that is killed', async (t) => {
  const project = withPrettier(t, { 'prettier.config.cjs': SPINNING, spin: '' });
  const script = `import { WarmTools } from ${JSON.stringify(`${ROOT}/dist/daemon/runners/warm/index.js`)};
    const context = { cwd: process.cwd(), env: process.env, umask: 0o22, signal: new AbortController().signal };
    await new WarmTools().run(context, ['prettier', 'a.js'], { stdio: 'merged', repoRoot: '' });`;
  const daemon = project.repo.start([process.execPath, '--input-type=module', '-e', script]);
  const pid = await spinningPid(project);
  daemon.kill('SIGKILL');
  t.equal((await daemon.done).code, 'SIGKILL', "nothing holds the daemon's pipes");
  await t.resolves(waitFor(() => !isRunning(pid)));
});

t.test('an idle process goes', async (t) => {
  const project = withPrettier(t, {}, { idleMs: 10 });
  await project.run(COMMAND);
  const [pid] = project.pids;
  t.ok(pid);
  await t.resolves(waitFor(() => !isRunning(pid)));
});

t.test('output and events are told apart wherever the stream is cut', async (t) => {
  const text = fc.string({ unit: fc.constantFrom('\0', 'm', 'a', '\n', 'é') });
  const cuts = fc.array(fc.integer({ min: 1, max: 9 }));
  const property = fc.property(text, text, cuts, (before, after, sizes) => {
    const seen = [];
    const splitter = new EventSplitter('\0mark', {
      onOutput: (chunk) => seen.push(chunk),
      onEvent: ({ type }) => seen.push(Buffer.from(`<${type}>`)),
    });
    let rest = Buffer.from(`${before}\0mark{"type":"wrote"}\n${after}`);
    for (const size of [...sizes, Infinity]) {
      splitter.push(rest.subarray(0, size));
      rest = rest.subarray(size);
    }
    splitter.flush();
    return String(Buffer.concat(seen)) === `${before}<wrote>${after}`;
  });
  t.doesNotThrow(() => fc.assert(property, { numRuns: 2000 }));
});
