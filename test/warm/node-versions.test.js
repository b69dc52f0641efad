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
  });
}
