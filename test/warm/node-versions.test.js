// A tool runs on the project's Node, whose module loader differs from one major version to the next.
import path from 'node:path';
import t from 'tap';
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from './installs.js';
import { Project } from './support.js';

const { platform, arch } = process;
const NODE = `node-${platform === 'darwin' && arch === 'arm64' ? 'bin-' : ''}${platform}-${arch}`;
const CASES = [
  ['18.20.8', 'oldest'],
  ['22.11.0', 'oldest'],
  ['24.24.0', 'current'],
];

// A rule such as import/no-unresolved asks Node whether a name is built in.
const INQUIRING = `const Module = require('module');
const { Worker } = require('worker_threads');
const loads = (id) => { try { return Boolean(require(id)); } catch (error) { return error.code; } };
const create = (context) => ({
  ImportDeclaration(node) {
    const id = node.source.value;
    if (Module.builtinModules.includes(id) || Module.isBuiltin(id)) context.report({ node, message: 'built in' });
  },
});
const ids = ['internal/errors', 'node:internal/errors', 'node:sqlite', 'test'];
module.exports = (async () => {
  console.log(Module.builtinModules.join(), process.execArgv, ids.map(loads), ids.map(Module.isBuiltin));
  console.log((await import('node:module')).builtinModules.length);
  console.log(await import('node:internal/errors').catch((error) => error.code));
  const code = 'console.log(process.execArgv, require("module").builtinModules.length)';
  await new Promise((resolve) => new Worker(code, { eval: true }).on('exit', resolve));
  return [{ plugins: { own: { rules: { imports: { create } } } }, rules: { 'own/imports': 2 } }];
})();`;

/** Older Nodes are started with `--expose-internals`, which the project's code must not notice. */
async function hidesInternals(project) {
  project.write({ 'eslint.config.js': INQUIRING, 'a.js': "import 'internal/errors';\n" });
  const passes = { served: 'any', code: 0, shows: /MODULE_NOT_FOUND/ };
  await project.agrees('an import of internal/errors', 'eslint a.js', passes);
  project.write({ 'a.js': "import 'fs';\n" });
  await project.agrees('an import of fs', 'eslint a.js', { served: 'any', code: 1 });
}

for (const [version, install] of CASES) {
  t.test(`Node ${version}`, async (t) => {
    const project = new Project(t, {
      'eslint.config.js': 'module.exports = [{ rules: { "no-undef": 2 } }];\n',
    })
      .install(await nodeTools(NODE_INSTALLS[install]))
      .usePath(path.join(await nodeTools([`${NODE}@${version}`]), NODE, 'bin'));
    t.equal(project.repo.run(['node', '--version']).stdout, `v${version}\n`);
    for (const command of ['prettier --check a.js', 'eslint a.js']) {
      await project.write({ 'a.js': 'missing  ;\n' }).warm(command);
      await project.agrees(`${command} refuses`, command, { code: 1 });
      await project.agrees(`${command} refuses again`, command, { code: 1 });
      await project.write({ 'a.js': '1;\n' }).agrees(`${command} passes`, command, { code: 0 });
    }
    await hidesInternals(project);
  });
}

t.test('the Node that runs these tests', async (t) => {
  await hidesInternals(new Project(t).install(await nodeTools(NODE_INSTALLS.current)));
});
