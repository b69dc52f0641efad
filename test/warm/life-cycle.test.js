import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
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

t.test('a warm-up gives way on a busy machine, until a run waits for it', async (t) => {
  const config = "while (require('fs').existsSync('wait'));";
  const project = withPrettier(t, { 'prettier.config.cjs': config, wait: '' });
  const burners = os.cpus().map(() => spawn('sh', ['-c', 'while kill -0 $PPID; do :; done']));
  t.teardown(() => burners.forEach((burner) => burner.kill('SIGKILL')));
  const warming = project.warm(COMMAND);
  const pid = await waitFor(() => project.pids[0]);
  const isPaused = () => /T/.test(execFileSync('ps', ['-o', 'state=', '-p', String(pid)]));
  await waitFor(isPaused);
  await waitFor(() => !isPaused());
  await waitFor(isPaused);

  const running = project.run(COMMAND);
  const samples = [];
  while (samples.length < 10) samples.push(await sleep(70).then(isPaused));
  t.strictSame(samples, Array(10).fill(false));
  fs.rmSync(project.repo.path('wait'));
  t.match(await running, { ran: true, exitCode: 0 });
  await warming;
});

t.test('practice involves nothing of the project, and changes no later run', async (t) => {
  const config = "require('fs').appendFileSync('.git/loads', '.');";
  const project = withPrettier(t, { 'prettier.config.cjs': config }, { practiceRounds: 12 });
  await project.run(COMMAND);
  const idleMs = () => project.warmTools.list()[0].idleMs;
  const since = performance.now();
  await waitFor(() => idleMs() > 500 && idleMs() < performance.now() - since - 250);
  t.equal(project.repo.read('.git/loads'), '.');
  await project.agrees('the next run', COMMAND);
  await project.agrees('one that reads its empty input', 'prettier --parser babel');
});

t.test('runs on few files and on many are equal to cold ones, in any order', async (t) => {
  const names = Array.from({ length: 40 }, (_, n) => `f${n}.js`);
  const project = withPrettier(t, Object.fromEntries(names.map((name) => [name, 'a  ;\n'])));
  await project.warm(COMMAND);
  for (const count of [1, 1, 1, 40, 1, 1]) {
    const command = ['prettier', '--check', ...names.slice(0, count)];
    await project.agrees(`${count} files`, command, { code: 1, shows: /f0\.js/ });
  }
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

t.test('memory', async (t) => {
  const hoard = "if (process.env.HOARD) globalThis.hoard = Buffer.alloc(520 * 2 ** 20, 'x');";
  const project = withPrettier(t, { 'prettier.config.cjs': hoard, 'sub/a.js': 'a;\n' });
  t.match(await project.run(COMMAND, { env: { HOARD: '1' } }), { ran: true, exitCode: 0 });
  t.strictSame(project.pids, [], 'a process past 512 MB is let go');

  await project.run(COMMAND);
  const [first] = project.warmTools.list();
  const env = { HOOKD_RESIDENT_MB: String(Math.round((first.memoryBytes * 1.5) / MiB)) };
  await project.run(COMMAND, { env, cwd: project.repo.path('sub') });
  t.equal(project.pids.length, 1, 'two do not fit the budget');
  t.not(project.pids[0], first.pid, 'the one idle longest goes');
  await t.resolves(waitFor(() => !isRunning(first.pid)));

  await project.declines('no budget', COMMAND, /is 0/, { env: { HOOKD_RESIDENT_MB: '0' } });
  await project.declines('a bad one', COMMAND, /megabytes/, { env: { HOOKD_RESIDENT_MB: '1G' } });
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
