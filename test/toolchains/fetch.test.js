import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { withPinnedTools } from '../../dist/daemon/toolchains/index.js';
import { toolFacts } from '../../dist/daemon/toolchains/tools.js';
import { contextOf } from '../languages/hook.js';
import { Sandbox } from '../support/sandbox.js';
import { bareTools, failure } from '../support/stand-ins.js';
import { startRegistry } from './registry.js';

const registry = await startRegistry(t);
const sandbox = new Sandbox(t);
const settings = sandbox.folder('npm').write({ npmrc: `registry=${registry.url}\n` });
for (const name of Object.keys(sandbox.env)) {
  if (/^npm_config|proxy$/i.test(name)) delete sandbox.env[name];
}
Object.assign(sandbox.env, {
  npm_config_userconfig: settings.path('npmrc'),
  PATH: bareTools(sandbox),
});

const DENO = toolFacts('deno').supply.name;
const deno = (version) => ({ 'package/deno': `#!/bin/sh\necho deno ${version}\n` });
const project = sandbox.repo();
const store = path.join(sandbox.env.HOOKD_HOME, 'cache/toolchains');

async function pin(tools, { env, ...more } = {}) {
  const versions = Object.entries(tools).map(([name, version]) => [name, { version }]);
  const manifest = { schema: 'v1', tools: Object.fromEntries(versions), ...more };
  const context = await contextOf(
    project.write({ 'toolchain.json': JSON.stringify(manifest) }),
    env,
  );
  const pinned = await withPinnedTools(context, '');
  const run = (command) => project.run([command], { env: pinned }).stdout.trim();
  return { run, env: pinned, notices: context.notices.map(({ message }) => message) };
}

const cut = (response, body) => {
  response.writeHead(200, { 'content-length': body.length });
  response.write(body.subarray(0, body.length >> 1), () => response.destroy());
};

t.test('what is wrong with a download installs nothing', async (t) => {
  const outside = path.join(sandbox.dir, 'outside');
  const cases = [
    [
      'a bad checksum',
      {},
      { dist: { integrity: `sha512-${'A'.repeat(86)}==` } },
      /integrity|checksum/,
    ],
    ['no checksum', {}, { dist: { integrity: undefined } }, /gives no checksum/],
    ['a cut download', {}, { faults: Array(20).fill(cut) }, /ECONNRESET/],
    ['a path that climbs', { 'package/../../../outside': 'x' }, {}, /points outside/],
    ['an absolute path', { [outside]: 'x' }, {}, /points outside/],
    [
      'a link that leads out',
      { 'package/a': { linkTo: sandbox.dir }, 'package/a/outside': 'x' },
      {},
      /points outside/,
    ],
    ['another version than it says', deno('0.9.0'), {}, /what came is version 0.9.0/],
  ];
  for (const [index, [what, files, options, problem]] of cases.entries()) {
    const version = `1.0.${index}`;
    registry.publish(DENO, version, { ...deno(version), ...files }, options);
    const { message } = await failure(pin({ deno: version }));
    t.match(message, `deno ${version}, which toolchain.json asks for, is not installed`, what);
    t.match(message, problem);
    t.same([fs.readdirSync(store), fs.existsSync(outside)], [[], false]);
  }
});

t.test('a version that does not exist, and a registry that is too slow', async (t) => {
  t.match((await failure(pin({ deno: '7' }))).message, /^deno 7,.*registry has no such version/);
  registry.publish(DENO, '1.1.0', deno('1.1.0'), { faults: [() => {}] });
  const error = await failure(pin({ deno: '1.1.0' }, { resolution_timeout_sec: 0.3 }));
  t.match(error.message, /took over 0.3 s/);
  t.same(fs.readdirSync(store), []);
});

t.test('the newest that fits is fetched, past a passing fault, and once only', async (t) => {
  const unavailable = (response) => response.writeHead(503).end();
  registry.publish(DENO, '2.9.0', deno('2.9.0'));
  registry.publish(DENO, '2.10.0', deno('2.10.0'), { faults: [unavailable] });
  registry.publish(DENO, '3.0.0', deno('3.0.0'));
  project.write({ '.npmrc': 'registry=http://127.0.0.1:1/\n' }); // The project has no say.
  const { run, notices } = await pin({ deno: '2' });
  t.equal(run('deno'), 'deno 2.10.0');
  t.match(notices, [/^Fetching deno 2/, /^Downloading .*@2.10.0/, /failed \(E503\). Trying again/]);

  registry.requests.length = 0;
  for (const version of ['2', '2.10.0', '>=2.5, <3']) {
    t.equal((await pin({ deno: version })).run('deno'), 'deno 2.10.0');
  }
  t.same(registry.requests, []);
});

t.test('an alias, through a proxy, into `cache_dir`', async (t) => {
  registry.requests.length = 0;
  const env = { npm_config_registry: 'http://127.0.0.1:1/', HTTP_PROXY: registry.url };
  const { run, env: pinned } = await pin({ deno: 'latest' }, { env, cache_dir: '~/tools' });
  t.equal(run('deno'), 'deno 3.0.0');
  t.match(pinned.PATH, new RegExp(`^${sandbox.home}/tools/deno`));
  t.match(registry.requests[0], /^http:\/\/127.0.0.1:1\//);
});

t.test('a tool that is an ordinary package comes with its dependencies', async (t) => {
  const script = '#!/usr/bin/env node\nconsole.log(require("part"))';
  registry.publish('part', '1.0.0', { 'package/index.js': 'module.exports = "v9.14.0"' });
  registry.publish(
    'eslint',
    '9.14.0',
    { 'package/a.js': script },
    { bin: { eslint: 'a.js' }, dependencies: { part: '1' } },
  );
  const { run } = await pin({ eslint: '9.14.0', node: process.versions.node });
  t.equal(run('eslint'), 'v9.14.0');
});
