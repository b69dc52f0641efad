import fs from 'node:fs';
import t from 'tap';
import { launchDirectly } from '../../dist/daemon/system/process/launch-direct.js';
import { OutputBuffer } from '../../dist/daemon/system/process/output-buffer.js';
import { spawn } from '../../dist/daemon/system/process/spawn.js';
import { isRunning, Sandbox, waitFor } from '../support/sandbox.js';

async function withoutPerl(context, [, ...args], { input = '', stdio = 'separate' } = {}) {
  const out = { stdout: '', stderr: '' };
  const onData = (stream, chunk) => void (out[stream] += chunk);
  const request = {
    context,
    executable: '/bin/sh',
    args,
    input: Buffer.from(input),
    stdio,
    onData,
  };
  return { exitCode: await launchDirectly(request), ...out };
}

for (const [name, start] of Object.entries({ launcher: spawn, 'without Perl': withoutPerl })) {
  t.test(name, async (t) => {
    const folder = new Sandbox(t).folder('work');
    const sh = (script, options, fields) =>
      start(folder.context(fields), ['sh', '-c', script], options);

    const own = await sh(
      'pwd; umask; echo "$A|$HOME"; echo err >&2; exit 3',
      {},
      { env: { A: 'é\n=' }, umask: 0o027 },
    );
    t.equal(String(own.stdout), `${folder.dir}\n0027\né\n=|\n`, "the context's, and nothing else");
    t.equal(String(own.stderr), 'err\n');
    t.equal(own.exitCode, 3);

    t.equal(
      String((await sh('echo a; echo b >&2; echo c', { stdio: 'merged' })).stdout),
      'a\nb\nc\n',
    );
    t.equal((await sh('kill -9 $$')).exitCode, -9);
    t.equal(String((await sh('cat')).stdout), '', 'stdin is empty');
    const input = 'x'.repeat(300_000);
    t.equal(String((await sh('cat', { input })).stdout), input);
    t.equal((await sh('true', { input })).exitCode, 0, 'unread input is no error');

    const lingering = Number((await sh('sleep 600 & echo $!')).stdout);
    t.ok(isRunning(lingering), 'a child that holds stdout is not waited for');
    process.kill(lingering);

    await sh('(until [ -e go ]; do sleep 0.05; done; seq 100000 && seq 9 >&2 && touch lived) &');
    folder.write({ go: '' });
    await t.resolves(
      waitFor(() => folder.exists('lived')),
      'and may go on printing',
    );

    const controller = new AbortController();
    const script = 'trap "" TERM; sleep 600 & echo $! > pid.tmp; mv pid.tmp pid; wait';
    const running = sh(script, {}, { signal: controller.signal }).catch(() => {});
    await waitFor(() => folder.exists('pid'));
    controller.abort();
    await running;
    t.notOk(isRunning(Number(folder.read('pid'))), 'abort stops the whole group');
  });
}

t.test('what only the launcher does', async (t) => {
  const folder = new Sandbox(t).folder('work');
  const context = folder.context();
  const said = async (script, options, fields) =>
    String((await spawn(folder.context(fields), ['sh', '-c', script], options)).stdout);

  t.equal(await said('ps -o comm= -p $PPID'), 'perl\n');
  const script = 'test -t 1 && test -t 2 && ! test -t 0 && echo tty';
  t.equal(await said(script, { stdio: 'pty' }), 'tty\n', 'a terminal leaves the bytes alone');
  t.equal((await said('seq 100000', { stdio: 'pty' })).split('\n').at(-2), '100000');
  t.equal(await said('nice', {}, { background: true }), '10\n');
  t.equal(await said('yes | head -1', { stdio: 'merged' }), 'y\n', 'SIGPIPE is not ignored');
  const many = Array.from({ length: 40 }, (_, n) => String(n).repeat(5000));
  t.same(await Promise.all(many.map((input) => said('cat', { input }))), many);

  fs.writeFileSync(folder.path('bare'), 'echo "$1"\n', { mode: 0o755 });
  t.equal(String((await spawn(context, ['./bare', 'no #! line'])).stdout), 'no #! line\n');
  folder.write({ broken: '#!/no/such/shell\n' });
  const broken = await spawn(context, ['./broken']);
  t.match([broken.exitCode, String(broken.stderr)], [126, /^Cannot start .*broken: No such/]);
  const lost = await spawn({ ...context, cwd: folder.path('gone') }, ['/bin/sh']);
  t.match([lost.exitCode, String(lost.stderr)], [126, /^Cannot enter .*gone: No such/]);
  await t.rejects(spawn(context, ['no-such-tool']), /`no-such-tool` not found/);

  const module = new URL('../../dist/daemon/system/process/spawn.js', import.meta.url);
  const parent = folder.start([
    process.execPath,
    '--input-type=module',
    '-e',
    `import { spawn } from '${module}';
        const context = { cwd: process.cwd(), env: process.env, umask: 0, signal: new AbortController().signal };
        await spawn(context, ['sh', '-c', 'echo $$ > pid.tmp; mv pid.tmp pid; exec sleep 600']);`,
  ]);
  await waitFor(() => folder.exists('pid'));
  parent.kill('SIGKILL');
  await t.resolves(
    waitFor(() => !isRunning(Number(folder.read('pid')))),
    'programs end with their parent',
  );
});

t.test('capped output keeps both ends', async (t) => {
  const buffer = new OutputBuffer(8);
  for (const chunk of ['ab', 'cdefg', 'hijklmn', 'o']) buffer.append(Buffer.from(chunk));
  t.equal(String(buffer.toBuffer()), 'abcd\n[hookd left out 7 bytes of output]\nlmno');
});
