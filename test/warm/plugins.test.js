// Configs and plugins are programs, and can do things that a kept process would get wrong.
import fs from 'node:fs';
import t from 'tap';
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from './installs.js';
import { Project } from './support.js';

const COMMAND = 'eslint a.js';
const modules = await nodeTools(NODE_INSTALLS.previous);

function withConfig(t, config, files) {
  const all = { 'package.json': '{}', 'a.js': 'a;\n', 'eslint.config.mjs': config, ...files };
  return new Project(t).install(modules).write(all);
}

/** A plugin whose one rule reports the value of an expression. */
const reporting = (expression, before = '') => `${before}
module.exports = { rules: { say: { create: (context) => ({
  Program: (node) => context.report({ node, message: 'says ' + (${expression}) }),
}) } } };`;

const using = (specifier) => `import mine from '${specifier}';
export default [{ plugins: { mine }, rules: { 'mine/say': 'error' } }];`;

const installed = (name, code) => ({
  [`node_modules/${name}/package.json`]: '{}',
  [`node_modules/${name}/index.js`]: code,
});

t.test('a plugin that remembers earlier runs is loaded afresh', async (t) => {
  const counting = reporting('++count', 'let count = 0;');
  const project = withConfig(t, using('./plugin.cjs'), { 'plugin.cjs': counting });
  await project.run(COMMAND);
  await project.agrees("the project's own", COMMAND, { shows: /says 1/ });

  project.write({
    ...installed('eslint-plugin-mine', counting),
    ...installed(
      'eslint-config-mine',
      "exports.plugins = { mine: require('eslint-plugin-mine') };",
    ),
    'eslint.config.mjs': `import shared from 'eslint-config-mine';
      ${using('eslint-plugin-mine').replace('default [', 'default [shared, ')}`,
  });
  await project.run(COMMAND);
  await project.agrees('one that a shared config also names', COMMAND, { shows: /says 1/ });
});

t.test('a plugin that caches other files', async (t) => {
  const config = `import plugin from 'eslint-plugin-import';
    export default [{ plugins: { import: plugin }, rules: { 'import/named': 2, 'import/no-unresolved': 2 } }];`;
  const project = withConfig(t, config, { 'a.js': "import { b } from './b';\n" });
  const both = 'eslint --no-error-on-unmatched-pattern a.js b.js';
  await project.agrees('the other file is missing', both, { served: 'new', code: 1 });
  project.write({ 'b.js': 'export const b = 1;\n' });
  await project.agrees('it appears', both, { code: 0 });
  await project.agrees('nothing changes', both, { code: 0 });
  project.write({ 'b.js': 'export const c = 1;\n' });
  await project.agrees('it changes, being linted too', both, { shows: /b not found/ });
});

t.test('a package that remembers a file is loaded again when the file changes', async (t) => {
  const remembering = `let word;
    module.exports = () => (word ??= require('fs').readFileSync('word', 'utf8'));`;
  const project = withConfig(t, using('eslint-plugin-n'), {
    word: 'first',
    ...installed('memory', remembering),
    ...installed('eslint-plugin-n', reporting('memory()', "const memory = require('memory');")),
  });
  await project.run(COMMAND);
  for (const word of ['second', 'second', 'third', 'fourth', 'fifth']) {
    if (project.repo.read('word') !== word) project.write({ word });
    await project.agrees(word, COMMAND, { shows: `says ${word}` });
  }
});

t.test("the project's own rule reads or resolves a source file that changes", async (t) => {
  const plugin = reporting("require('fs').readFileSync(require.resolve('./b.js'), 'utf8')");
  const project = withConfig(t, using('./plugin.cjs'), { 'plugin.cjs': plugin, 'b.js': 'one' });
  await project.run(COMMAND);
  await project.write({ 'b.js': 'two' }).agrees('in the same process', COMMAND, { shows: /two/ });
});

t.test('a plugin that is loaded between runs', async (t) => {
  const atLoad = "const word = require('fs').readFileSync('word', 'utf8') + process.env.WORD;";
  const project = withConfig(t, using('eslint-plugin-mine'), {
    word: 'first',
    ...installed('eslint-plugin-mine', reporting('word', atLoad)),
  });
  await project.run(COMMAND);
  await project.agrees('nothing changes', COMMAND, { shows: /says first/ });
  // The cold run gives it time to load before the file changes.
  project.repo.run(COMMAND.split(' '));
  await project.write({ word: 'second' }).agrees('a file changes', COMMAND, { shows: /second/ });

  const config = using('eslint-plugin-mine').replace(
    /^.*/,
    "process.env.WORD = '!'; const mine = (await import('eslint-plugin-mine')).default;",
  );
  await project.write({ 'eslint.config.mjs': config }).run(COMMAND);
  await project.agrees('the config sets a variable for it', COMMAND, { shows: /second!/ });
});

t.test('an ES module that is required is loaded afresh too', async (t) => {
  const config = `const mine = require('eslint-plugin-mine');
    console.log(Object.keys(mine), mine.__esModule);
    module.exports = [{ plugins: { mine: mine.default }, rules: { 'mine/say': 'error' } }];`;
  const plugin = reporting(
    '++count * 10 + next()',
    "import { next } from './next.js'; let count = 0;",
  );
  const project = withConfig(t, '', {
    'eslint.config.js': config,
    'node_modules/eslint-plugin-mine/package.json': '{ "type": "module", "main": "index.js" }',
    'node_modules/eslint-plugin-mine/index.js': plugin.replace(
      'module.exports =',
      'export default',
    ),
    'node_modules/eslint-plugin-mine/next.js': 'let n = 0; export const next = () => ++n;',
  });
  await project.run(COMMAND);
  await project.agrees('the second run', COMMAND, { shows: /says 11/ });
  await project.agrees('the third', COMMAND, { shows: /says 11/ });
});

t.test('where an import leads', async (t) => {
  const optional = `const word = await import('./local/word.mjs').then((m) => m.default, () => 'none');
    console.log(word); ${using('./plugin.cjs')}`;
  const plugin = reporting("require('words') + require('./data')");
  const project = withConfig(t, optional, { 'plugin.cjs': plugin, 'data.json': '"json"' });
  project.write({
    ...installed('one', "module.exports = 'one'"),
    ...installed('two', "module.exports = 'two'"),
  });
  fs.symlinkSync('one', project.repo.path('node_modules/words'));
  await project.run(COMMAND);
  const changed = (name, shows) => project.agrees(name, COMMAND, { served: 'new', shows });

  project.write({ 'local/word.mjs': "export default 'found';" });
  await changed('a module that was missing appears', /found/);
  project.write({ 'data.js': "module.exports = 'script';" });
  await changed('a file that comes first appears', /onescript/);
  fs.rmSync(project.repo.path('node_modules/words'));
  fs.symlinkSync('two', project.repo.path('node_modules/words'));
  await changed('a link is pointed at another version', /twoscript/);
});

t.test('variables', async (t) => {
  const config = `import 'settings';
    console.log(process.env.SEEN); process.env.SEEN = 'seen'; export default [{}];`;
  const project = withConfig(
    t,
    config,
    installed('settings', 'process.env.KEPT = process.env.FIRST'),
  );
  await project.run(COMMAND);
  await project.agrees('one that the config sets', COMMAND, { shows: /undefined/ });
  await project.agrees('one that a package read', COMMAND, { served: 'new', env: { FIRST: '1' } });
  project.write({
    'eslint.config.mjs':
      'console.log(Object.keys(process.env).includes("NEW")); export default [{}];',
  });
  await project.run(COMMAND);
  await project.agrees('all are listed', COMMAND, {
    served: 'new',
    env: { NEW: '' },
    shows: /true/,
  });
});

t.test('warnings are shown every time', async (t) => {
  const files = { 'eslint.config.js': 'export default [{}];', '.eslintignore': 'x' };
  const project = withConfig(t, '', files);
  await project.run(COMMAND);
  const tidy = (text) => text.replace(/mtime=\d+/, '');
  await project.agrees("Node's and ESLint's", COMMAND, {
    tidy,
    shows: /IgnoreWarning[^]*trace-warnings/,
  });
});

t.test('a package that acts out of sight is loaded afresh', async (t) => {
  const read = "require('fs').readFileSync('word', 'utf8')";
  const inThread = `const { Worker, MessageChannel, receiveMessageOnPort } = require('worker_threads');
    const { port1, port2 } = new MessageChannel(), done = new Int32Array(new SharedArrayBuffer(4));
    const code = \`const [port, done] = require('worker_threads').workerData; setInterval(() => {}, 1e6);
      port.postMessage(${read}); Atomics.store(done, 0, 1); Atomics.notify(done, 0);\`;
    new Worker(code, { eval: true, workerData: [port2, done], transferList: [port2] }).unref();
    Atomics.wait(done, 0, 0);
    module.exports = receiveMessageOnPort(port1).message;`;
  const config = "import all from 'holder'; console.log(all); export default [{}];";
  const project = withConfig(t, config, {
    word: 'first',
    ...installed(
      'holder',
      "module.exports = ['prints', 'spawns', 'threads'].map((name) => require(name));",
    ),
    ...installed('prints', "console.log('once');"),
    ...installed(
      'spawns',
      "module.exports = String(require('child_process').execSync('cat word'));",
    ),
    ...installed('threads', inThread),
  });
  await project.run(COMMAND);
  project.write({ word: 'second' });
  await project.agrees('with what imports it', COMMAND, { shows: /once[^]*'second', 'second'/ });
  await project.run(COMMAND, { env: { DEBUG: 'eslint:cli' } });
  await project.declines('unless the tool holds it', COMMAND, /debug prints/, {
    env: { DEBUG: 'eslint:cli' },
  });
});

t.test('what cannot be watched runs cold', async (t) => {
  const project = withConfig(t, '');
  for (const [code, reason] of [
    ["process.emitWarning('once')", /warning: once/],
    [
      "process.on('exit', () => { process.exitCode = 5; })",
      /^helper waits for the process to exit; avoid/,
    ],
  ]) {
    project.write({
      ...installed('helper', code),
      'eslint.config.mjs': `import 'helper'; export default [{}]; // ${code}`,
    });
    await project.agrees(`the first run is a cold one in effect: ${reason}`, COMMAND, {
      served: 'any',
    });
    await project.declines('the next is left alone', COMMAND, reason);
  }
  project.write({ 'eslint.config.mjs': 'export default [{}];' });
  await project.agrees('until the config changes', COMMAND, { served: 'new' });

  await project.declines('an unknown flag', 'eslint --concurrency 2 a.js', /--concurrency/);
  await project.declines('a preload', COMMAND, /NODE_OPTIONS/, { env: { NODE_OPTIONS: '-r x' } });
  project.install(modules, 'eslint');
  project.edit('node_modules/eslint/package.json', (text) => text.replace('"9.39.5"', '"99.0.0"'));
  await project.declines('an unknown version', COMMAND, /99\.0\.0/);
  project.write({ 'bin/eslint': '#!/bin/sh\n' });
  await project.declines('a namesake', 'bin/eslint a.js', /not the script of the package/);
  t.strictSame(await project.run('true'), { ran: false }, 'any other program needs no reason');
});

t.test('a crash after a file was written is not run again', async (t) => {
  const config = `import fs from 'node:fs'; fs.appendFileSync('log', 'once'); throw new Error('broken');`;
  const tidy = (text) => text.replaceAll(/^ +at .*\n/gm, '');
  await withConfig(t, config).agrees('ESLint', COMMAND, {
    served: 'any',
    tidy,
    code: 2,
    shows: /broken/,
  });
});
