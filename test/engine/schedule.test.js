import t from 'tap';
import { JobSlots } from '../../dist/daemon/engine/schedule/slots.js';
import { lastRun, shell } from '../support/hooks.js';
import { localHooks, Sandbox } from '../support/sandbox.js';

const sandbox = new Sandbox(t);
const make = (name, hooks, overrides = {}, files = {}) =>
  sandbox
    .repo({ ...localHooks(hooks), 'hookd.yaml': JSON.stringify({ overrides }), ...files }, { name })
    .install();

t.test('steps that only read run together, and print in config order', async (t) => {
  const first = shell('first', 'until [ -e .git/second ]; do sleep 0.02; done');
  const readOnly = { read_only: true, timeout: '60s' };
  const repo = make('readers', [first, shell('second', 'touch .git/second')], {
    first: readOnly,
    second: readOnly,
  });
  t.match(repo.stage({ a: '' }).commit(), {
    code: 0,
    output: /^first\.+Passed\nsecond\.+Passed\n$/,
  });
});

t.test(
  'a step of unknown effect waits for all before it, and holds back all after it',
  async (t) => {
    const log = (id, pause) => shell(id, `sleep ${pause}; echo ${id} >> .git/log`);
    const repo = make('unknown', [log('a', 0.3), log('b', 0.1), log('c', 0)], {
      a: { read_only: true },
      c: { read_only: true },
    });
    repo.stage({ a: '' }).commit();
    t.equal(repo.read('.git/log'), 'a\nb\nc\n');
  },
);

t.test('a change is found after steps that have been quiet', async (t) => {
  const meddler = (id, file) => shell(id, `[ ! -e .git/${id} ] || echo x >> ${file}`);
  const hooks = [
    shell('before', 'true'),
    meddler('given', 'a'),
    meddler('foreign', 'other'),
    shell('after', 'true'),
  ];
  const repo = make('quiet', hooks, {}, { other: '' });
  const failures = () => lastRun(repo).steps.filter((step) => step.status === 'failed');
  for (let n = 0; n < 2; n++) t.equal(repo.stage({ a: `${n}` }).commit().code, 0);

  t.equal(repo.write({ '.git/given': '' }).stage({ a: 'next' }).commit().code, 1);
  t.same(
    failures().map(({ id, modified }) => [id, modified]),
    [['given', ['a']]],
  );
  repo.run(['rm', '.git/given']);
  repo.stage({ a: 'quiet again' }).commit();
  t.equal(repo.write({ '.git/foreign': '' }).stage({ a: 'last' }).commit().code, 1);
  t.same(
    failures().flatMap((step) => step.modified),
    ['other'],
  );
});

t.test("a step that only warns never takes the blame for another's change", async (t) => {
  const hooks = [shell('strict', '[ ! -e .git/go ] || rm other'), shell('soft', 'true')];
  const repo = make('stakes', hooks, { soft: { warn_only: true } }, { other: '' });
  for (let n = 0; n < 2; n++) t.equal(repo.stage({ a: `${n}` }).commit().code, 0);
  t.match(repo.write({ '.git/go': '' }).stage({ a: 'last' }).commit(), {
    code: 1,
    output: /strict\.+Failed[^]*soft\.+Passed/,
  });
});

t.test('nor does it when the config lets the two run together', async (t) => {
  const hooks = [
    shell('strict', 'echo x >> other; sleep 0.5', { priority: 0 }),
    shell('soft', 'until [ -s other ]; do sleep 0.02; done', { priority: 0 }),
  ];
  const repo = make('together', hooks, { soft: { warn_only: true } }, { other: '' });
  t.match(repo.stage({ a: '' }).commit(), { code: 1, output: /strict\.+Failed/ });
});

t.test('time limits, warnings and dependencies', async (t) => {
  const hooks = [
    shell('slow', 'echo begun; sleep 600'),
    shell('soft', 'false'),
    shell('needy', 'true'),
    { id: 'absent', entry: 'no-such-tool' },
  ];
  const repo = make('policies', hooks, {
    slow: { timeout: '2s' },
    soft: { warn_only: true },
    needy: { depends: ['slow'] },
  });
  repo.stage({ a: '' }).commit();
  t.match(lastRun(repo).steps, [
    { status: 'failed', exitCode: 124, output: /begun[^]*Timed out/ },
    { status: 'warned' },
    { status: 'skipped' },
    { status: 'failed', output: 'Executable `no-such-tool` not found' },
  ]);
  t.equal(repo.hookd('run', 'soft').code, 0);
});

t.test('one job limit for all runs', async (t) => {
  const slots = new JobSlots(2);
  const { signal } = new AbortController();
  let [running, most] = [0, 0];
  const job = async () => {
    most = Math.max(most, ++running);
    await new Promise(setImmediate);
    running--;
  };
  await Promise.all(
    [{}, {}, {}].flatMap((run) => [1, 2, 3].map(() => slots.run(run, signal, job))),
  );
  t.equal(most, 2);

  const single = new JobSlots(1);
  const nested = single.run({}, signal, () => single.run({}, signal, async () => 'done'));
  t.equal(await nested, 'done', 'a job that waits for another run is no deadlock');
});

t.test('a step that is only given a changed file does not fail for it', async (t) => {
  const culprit = shell('culprit', '[ ! -e .git/now ] || echo >> b.txt', { files: 'a.txt' });
  const given = (id) => ({ id, entry: 'true', files: 'b.txt' });
  const pause = { id: 'pause', entry: 'sleep 0.015', files: 'a.txt', pass_filenames: false };
  const repo = make('blame', [given('one'), culprit, pause, given('innocent')]);
  t.equal(repo.stage({ 'a.txt': 'a', 'b.txt': 'b' }).hookd('run').code, 0);
  t.match(repo.write({ '.git/now': '' }).hookd('run'), { code: 1, stdout: /innocent\.+Passed/ });
});
