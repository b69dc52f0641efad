import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { Value } from '@sinclair/typebox/value';
import { createClient, RpcError } from 'hookd';
import t from 'tap';
import { EVENTS } from '../../dist/api-schema/events.js';
import { METHODS, STREAMING_METHODS } from '../../dist/api-schema/methods.js';
import { daemonAddress } from '../../dist/daemon/server/address.js';
import { noTodo, paused, pauser } from '../support/hooks.js';
import { call, post } from '../support/rpc.js';
import { localHooks, ROOT, Sandbox, waitFor } from '../support/sandbox.js';
import { needs } from '../support/tools.js';

const sandbox = new Sandbox(t);
const repo = sandbox
  .repo({ ...localHooks([noTodo, pauser({ files: 'slow' })]), 'notes.txt': 'TODO\n' })
  .install();
const cwd = repo.dir;
const request = (method, params, id = 1) => ({ jsonrpc: '2.0', id, method, params });

t.test('bad requests get errors, and disturb no run', async (t) => {
  const commit = repo
    .stage({ slow: 'staged' })
    .write({ slow: 'edited' })
    .start(['git', 'commit', '-qm', 'x']);
  await paused(repo);
  const refusals = [
    ['{', -32700, null],
    ['', -32700, null],
    ['[]', -32600, null],
    ['null', -32600, null],
    [{ id: 1, method: 'daemon.status' }, -32600, null],
    [request('daemon.status', 'text'), -32600, null],
    [request('constructor'), -32601, 1],
    [request('hooks.run', {}, 'a'), -32602, 'a'],
    [request('hooks.run', [cwd]), -32602, 1],
    [request('hooks.run', { cwd, allFile: true }), -32602, 1],
    [request('hook.event', { cwd }), -32602, 1],
    [request('hooks.list', { cwd: 'relative' }), -32602, 1],
    [request('files.check', { cwd, path: '../outside', content: '' }), -32602, 1],
    [request('hooks.run', { cwd: sandbox.home }), -32000, 1],
    [request('runs.get', { id: "' OR 1=1 --" }), -32000, 1],
  ];
  for (const [body, code, id] of refusals) {
    t.has(
      (await post(sandbox, body)).body,
      { jsonrpc: '2.0', id, error: { code } },
      JSON.stringify(body),
    );
  }
  t.match(await post(sandbox, '', { 'content-length': 2 ** 26, expect: '100-continue' }), {
    status: 413,
    body: { error: { message: /at most \d+ bytes/ } },
  });

  const notification = { jsonrpc: '2.0', method: 'daemon.status' };
  t.same(await post(sandbox, [notification, { ...notification, method: 'none' }]), {
    status: 204,
    body: undefined,
  });
  t.match((await post(sandbox, [request('daemon.status', {}, 0), notification, 7])).body, {
    length: 2,
    0: { id: 0, result: { running: true } },
    1: { error: { code: -32600 } },
  });

  const [running] = (await call(sandbox, 'runs.list', { cwd })).runs;
  t.equal(running.status, 'running');
  t.same(await call(sandbox, 'runs.cancel', { id: running.id }), { cancelled: true });
  t.equal(repo.read('slow'), 'edited');
  t.not((await commit.done).code, 0);
  t.equal((await call(sandbox, 'runs.get', { id: running.id })).status, 'cancelled');
  repo.git('reset', '-q', '--hard');
});

t.test('the client, and events', async (t) => {
  const client = createClient({ env: sandbox.env });
  const events = await client.events();
  const deaf = net.connect(daemonAddress(sandbox.env).socket).pause();
  t.teardown(() => deaf.destroy());
  deaf.write('GET /events HTTP/1.1\r\nHost: x\r\n\r\n');

  t.match(await client.call('hooks.run', { cwd, allFiles: true }), { status: 'failed' });
  t.match(await client.call('repo.warm', { cwd }), { state: 'warm' });
  const seen = [];
  for await (const event of events) {
    t.ok(Value.Check(EVENTS[event.type], event), event.type);
    seen.push(event.type);
    if (event.type === 'warm.finished' && seen.includes('run.finished')) break;
  }
  t.same([...new Set(seen)].sort(), Object.keys(EVENTS).sort());
  await t.rejects(client.call('runs.get', { id: 'none' }), RpcError);

  t.match(await client.call('files.identify', { cwd, path: 'notes.txt' }), {
    tags: ['file', 'non-executable', 'plain-text', 'text'],
    hooks: [
      { id: 'no-todo', matches: true },
      { id: 'pause', matches: false, reason: 'does not match slow' },
    ],
  });
});

t.test('a listener that does not read is cut off, and holds nothing up', async (t) => {
  const wordy = sandbox.repo(localHooks([{ ...noTodo, name: 'x'.repeat(500_000) }]), {
    name: 'wordy',
  });
  const deaf = net.connect(daemonAddress(sandbox.env).socket).pause();
  deaf.write('GET /events HTTP/1.1\r\nHost: x\r\n\r\n');
  for (let n = 0; n < 8; n++) {
    t.equal((await call(sandbox, 'hooks.run', { cwd: wordy.dir })).status, 'passed');
  }
  t.ok(Buffer.concat(await deaf.toArray()).length < 8 * 500_000);
});

t.test('every line of docs/api.md', needs('curl'), async (t) => {
  const page = fs.readFileSync(path.join(ROOT, 'docs/api.md'), 'utf8');
  const script = [...page.matchAll(/```sh\n([^]*?)```/g)].map(([, code]) => code).join('');
  const calls = [
    ...script.matchAll(/^curl .*?(?:"method":"([\w.]+)"|hookd\/(events|metrics))/gm),
  ].map((match) => match[1] ?? match[2]);
  t.same(
    calls.toSorted(),
    [...Object.keys({ ...METHODS, ...STREAMING_METHODS }), 'events', 'metrics'].sort(),
  );

  const marked = script.replace(/^curl .*$/gm, "printf '\\0'; $&");
  const { code, stdout } = repo.run(['sh', '-ec', marked], { env: sandbox.withHookdOnPath() });
  t.equal(code, 0);
  stdout
    .split('\0')
    .slice(1)
    .forEach((reply, index) => {
      const name = calls[index];
      if (name in METHODS) {
        t.same([...Value.Errors(METHODS[name].result, JSON.parse(reply).result)], [], name);
      } else {
        t.match(
          reply,
          {
            events: /^: hookd/,
            metrics: /hookd_step_duration_seconds_count\{runner="built-in",status="failed"\} 2/,
          }[name] ?? /x1\n0$/,
          name,
        );
      }
    });
  await waitFor(() => sandbox.daemonPids().length === 0);
});
