import t from 'tap';
import { divide } from '../../dist/daemon/runners/warm/spread.js';
import { Usage } from '../../dist/daemon/runners/warm/usage.js';
import { isRunning, waitFor } from '../support/sandbox.js';
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from './installs.js';
import { Project } from './support.js';

const modules = await nodeTools(NODE_INSTALLS.current);
const COMMAND = 'prettier --check a.js';
const MiB = 2 ** 20;

// Keeps 450 MB more after each run on grow.js.
const GROWING = `if (process.argv.includes('grow.js')) globalThis.hoard = Buffer.alloc(450 * 2 ** 20, 'x');`;

const withPrettier = (t, files) => new Project(t, { 'a.js': '0;\n', ...files }).install(modules);

t.test('the budget', async (t) => {
  const project = withPrettier(t, { 'sub/a.js': 'a;\n' });
  await project.run(COMMAND);
  const [first] = project.warmTools.list();
  const budget = (share) => ({
    HOOKD_RESIDENT_MB: String(Math.round((first.memoryBytes * share) / MiB)),
  });
  await project.run(COMMAND, { env: budget(1.5), cwd: project.repo.path('sub') });
  t.equal(project.pids.length, 1, 'two do not fit');

  await project.warmTools.release();
  t.match(await project.run(COMMAND, { env: budget(0.3) }), { ran: true, exitCode: 0 });
  await project.declines('one does not fit', COMMAND, /needs \d+ MB/, { env: budget(0.3) });
  t.match(await project.run(COMMAND), { ran: true }, 'until the budget is raised');

  await project.declines('no budget', COMMAND, /is 0/, { env: { HOOKD_RESIDENT_MB: '0' } });
  await project.declines('a bad one', COMMAND, /megabytes/, { env: { HOOKD_RESIDENT_MB: '1G' } });
});

t.test('a process that has grown goes only when another is warm', async (t) => {
  const project = withPrettier(t, { 'prettier.config.cjs': GROWING, 'grow.js': '' });
  const env = { HOOKD_RESIDENT_MB: '2000' };
  for (let run = 0; run < 3; run++) await project.run(COMMAND, { env });
  const [old] = project.pids;
  await project.run('prettier --check grow.js', { env });
  t.ok(project.pids.includes(old), 'it stays at first');
  await waitFor(() => !isRunning(old));
  const [replacement, ...others] = project.warmTools.list();
  t.ok(replacement.memoryBytes > 0 && replacement.memoryBytes < 400 * MiB, 'the other has loaded');
  t.strictSame(others, []);
});

t.test('what is kept is what saves the most time for its memory', async (t) => {
  const usage = (megabytes, ...times) => {
    const result = new Usage();
    for (const ms of times) result.add({ isRun: true, ms, bytes: megabytes * MiB });
    return result;
  };
  const tsc = usage(1300, 20_000, 300);
  const prettier = usage(100, 300, 50);
  t.ok(tsc.worth(60_000) > prettier.worth(0), 'a large tool that saves much, though idle longer');
  t.ok(usage(1300, 20_000, 19_900).worth(0) < prettier.worth(0), 'not one that is slow anyway');
  t.ok(prettier.worth(0) > prettier.worth(600_000), 'of two alike, the one used last');
});

t.test('callers whose variables differ keep a process each', async (t) => {
  const project = withPrettier(t, { 'prettier.config.cjs': 'process.env.WHO;' });
  for (const WHO of ['a', 'b', 'a', 'b']) await project.run(COMMAND, { env: { WHO } });
  t.match(project.warmTools.list(), [{ runs: 2 }, { runs: 2 }]);
});

t.test('a slow tool shares its files among processes', async (t) => {
  const slow = "module.exports = {}; require('child_process').execSync('sleep 0.5');";
  const files = { 'a.js': 'a\n', 'b.js': 'b\n', 'c.js': 'c;\n', 'd.js': 'd\n' };
  const project = withPrettier(t, { ...files, 'prettier.config.cjs': slow });
  const names = Object.keys(files);
  const run = (...flags) =>
    project.warmTools.run(project.context(), ['prettier', ...flags, ...names], {
      ...{ stdio: 'merged', repoRoot: project.repo.dir, spread: { files: names, cores: 2 } },
    });
  const runs = () => project.warmTools.list().map((tool) => tool.runs);
  const whole = await run('-l');
  await run('-l');
  await run('-l');
  await waitFor(() => project.warmTools.list()[1]?.memoryBytes > 0);
  t.strictSame(await run('-l'), whole);
  t.strictSame(runs(), [4, 1]);
  await run('-l', '--cache');
  t.strictSame(runs(), [5, 1], 'but not one cache file');

  const parts = divide({ head: [], files: names, sizes: [90, 10, 40, 40] }, 2);
  t.strictSame(
    parts.map((part) => part.files),
    [names.slice(0, 1), names.slice(1)],
  );
});
