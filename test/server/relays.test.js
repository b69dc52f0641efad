// The two ways in which a shim reaches the daemon must behave alike.
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import t from 'tap';
import { encodeFrame, FRAMES_TYPE } from '../../dist/api-schema/frames.js';
import { daemonAddress, makeSocketFolder, viewOf } from '../../dist/daemon/server/address.js';
import { call } from '../support/rpc.js';
import { Sandbox, waitFor } from '../support/sandbox.js';

const RELAYS = {
  // That variable once chose Perl over a relay in C. It is still accepted.
  Perl: { env: { HOOKD_NO_NATIVE: '1' }, program: /\/perl[^/]*$/ },
  Node: { env: { PERL5OPT: '-w' }, program: /\/node$/ },
};
const frames = (...list) => Buffer.concat(list.map(([type, body]) => encodeFrame(type, body)));

/** A stand-in for the daemon, which gives each call to `mock.answer(params, socket)`. */
async function mockDaemon(t, env) {
  const mock = http.createServer((request) => {
    const chunks = [];
    request.on('data', (chunk) => chunks.push(chunk));
    request.on('end', () => {
      const { socket, method, url } = request;
      if (`${method} ${url}` !== 'POST /rpc') return socket.destroy();
      if (mock.refusal) return socket.end(mock.refusal);
      socket.write(`HTTP/1.1 200 OK\r\nContent-Type: ${FRAMES_TYPE}\r\nConnection: close\r\n\r\n`);
      mock.answer(JSON.parse(Buffer.concat(chunks)).params, socket);
    });
  });
  mock.httpAllowHalfOpen = true;
  const address = daemonAddress(env);
  makeSocketFolder(address);
  await once(mock.listen(address.socket), 'listening');
  t.teardown(() => mock.close());
  return mock;
}

for (const [name, { env: chosen, program }] of Object.entries(RELAYS)) {
  t.test(name, async (t) => {
    const sandbox = new Sandbox(t, chosen);
    const config = {
      'lefthook.yml': 'post-rewrite: {jobs: [{run: cat > kept, use_stdin: true}]}\n',
    };
    const repo = sandbox.repo(config, { name: 'a "répo"' });
    repo.hookd('install');
    const mock = await mockDaemon(t, sandbox.env);
    const start = (input, env, ...args) => {
      const shim = ['sh', '-c', 'umask 027; exec .git/hooks/post-rewrite "$@"', 'sh', ...args];
      const child = repo.start(shim, { env, stdio: 'pipe' });
      child.stdin.end(input);
      return child;
    };

    const odd = 'é "quoted" \\ \n\t\x01 😀';
    const bytes = (length) => Buffer.from(Array.from({ length }, (_, n) => (n * 7 + 250) % 256));
    for (const length of [0, 1, 2, 3, 300_001]) {
      let seen;
      mock.answer = (params, socket) => {
        const link = `/proc/${params.pid}/exe`;
        seen = { ...params, program: fs.existsSync(link) ? fs.readlinkSync(link) : undefined };
        socket.end(frames(['x', '0']));
      };
      const child = start(bytes(length), { ODD: odd, EMPTY: '' }, 'amend', '', odd);
      t.same(await child.done, { code: 0, output: '' });
      t.ok(Buffer.from(seen.stdin, 'base64').equals(bytes(length)), `${length} bytes of input`);
      if (length > 0) continue;
      t.hasStrict(seen, {
        cwd: repo.dir,
        umask: 0o027,
        pid: child.pid,
        view: viewOf(repo.dir),
        event: 'post-rewrite',
        args: ['amend', '', odd],
        options: [],
        env: { ODD: odd, EMPTY: '' },
      });
      if (process.platform === 'linux') t.match(seen.program, program);
    }

    const long = 'line\n'.repeat(100_000);
    mock.answer = async (_params, socket) => {
      const all = frames(['e', 'x1\n0'], ['h'], ['o', long], ['x', '7']);
      // Every split of a frame's first line, and then the rest at once.
      for (const byte of all.subarray(0, 20)) {
        await new Promise((resolve) => socket.write(Buffer.of(byte), () => setImmediate(resolve)));
      }
      socket.end(all.subarray(20));
    };
    const { code, output } = await start('', {}, 'amend').done;
    t.same([code, output.replace('x1\n0', '') === long], [7, true], 'frames in pieces');

    mock.answer = (_params, socket) => socket.end(frames(['o', 'hi\n']));
    t.match(
      await start('', {}, 'amend').done,
      { code: 1, output: /^hi\n.*daemon stopped answering/ },
      'no final status is a refusal',
    );

    mock.answer = (_params, socket) => socket.end(frames(['d', 'no']));
    t.equal((await start('old new\n', {}, 'amend').done).code, 0);
    t.equal(repo.read('kept'), 'old new\n', 'a declined run goes on here, with its input');

    mock.refusal = 'HTTP/1.1 413 Payload Too Large\r\nContent-Length: 2\r\n\r\n{}';
    t.equal((await start('refused\n', {}, 'amend').done).code, 0);
    t.equal(repo.read('kept'), 'refused\n', 'so does one that gets an error instead of frames');
    mock.refusal = undefined;

    const unanswered = new Promise((resolve) => {
      mock.once('checkContinue', ({ socket }) => {
        const read = socket.bytesRead;
        socket.once('close', () => resolve(socket.bytesRead - read));
      });
    });
    t.equal((await start('frozen\n', {}, 'amend').done).code, 0);
    t.equal(await unanswered, 0, 'a daemon that gives no go-ahead never gets the call');
    t.equal(repo.read('kept'), 'frozen\n');

    if (name !== 'Node') {
      // It connects before it reads its input.
      const waiting = repo.start(['.git/hooks/post-rewrite', 'amend'], { stdio: 'pipe' });
      const [{ socket }] = await once(mock, 'request');
      await once(
        socket.end(() => socket.destroy()),
        'close',
      );
      waiting.stdin.end('later\n');
      t.equal((await waiting.done).code, 0);
      t.equal(repo.read('kept'), 'later\n', 'so does one whose daemon left before the call');
    }

    let asked;
    mock.answer = (_params, socket) => {
      asked = true;
      socket.once('end', () => socket.end(frames(['e', 'restored\n'], ['x', '130'])));
    };
    const child = start('', {}, 'amend');
    await waitFor(() => asked);
    child.kill('SIGINT');
    t.same(await child.done, { code: 130, output: 'restored\n' }, 'a signal waits for the daemon');

    mock.answer = (_params, socket) => socket.end(frames(['x', '5']));
    const spelled = { HOOKD_HOME: `${sandbox.env.HOOKD_HOME.replace('/', '//')}//` };
    t.equal((await start('', spelled, 'amend').done).code, 5, 'however the home is spelled');
    for (const folders of [{ XDG_STATE_HOME: sandbox.folder('state').dir }, {}]) {
      const env = { HOOKD_HOME: '', CI: '1', ...folders };
      const other = await mockDaemon(t, { ...sandbox.env, ...env });
      other.answer = (_params, socket) => socket.end(frames(['x', '6']));
      t.equal((await start('', env, 'amend').done).code, 6, 'the default folders');
    }
  });
}

t.test('a daemon that has asked for a call stays to decline it', async (t) => {
  const sandbox = new Sandbox(t);
  const repo = sandbox.repo({ 'hookd.yaml': '{}' }).install();
  const params = { cwd: repo.dir, event: 'pre-commit' };
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'hook.event', params });
  const socket = net.connect(daemonAddress(sandbox.env).socket);
  socket.write(
    `POST /rpc HTTP/1.1\r\nHost: hookd\r\nExpect: 100-continue\r\nContent-Length: ${body.length}\r\n\r\n`,
  );
  await once(socket, 'readable');
  await call(sandbox, 'daemon.stop');
  socket.write(body);
  t.match(String(Buffer.concat(await socket.toArray())), /^HTTP.1.1 100 [^]*d8\nretiring$/);
});
