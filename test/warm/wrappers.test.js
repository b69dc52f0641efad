import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from './installs.js';
import { Project } from './support.js';

const modules = await nodeTools(NODE_INSTALLS.oldest);
const managers = path.join(await nodeTools(NODE_INSTALLS.managers), '.bin');
const FILES = { 'package.json': '{ "license": "MIT" }', 'a b.js': 'a\n' };
const ARGS = ['--check', 'a b.js'];

t.test('a tool is found as people write it', async (t) => {
  const project = new Project(t, FILES).install(modules);
  for (const command of [
    ['node_modules/.bin/prettier', ...ARGS],
    ['sh', '-c', "prettier --check 'a b.js'"],
    ['sh', '-c', 'prettier --check "$@"', 'sh', 'a b.js'],
  ]) {
    await project.warm(command);
    await project.agrees(command.join(' '), command, { code: 1 });
  }
});

t.test('a tool that pnpm installed', async (t) => {
  const project = new Project(t, FILES).usePath(managers);
  fs.cpSync(path.join(modules, 'prettier'), project.sandbox.folder('package').dir, {
    recursive: true,
  });
  const install = project.repo.run(['pnpm', 'add', '--offline', 'file:../package']);
  t.equal(install.code, 0, 'is installed', install);
  project.write({ 'prettier.config.js': 'console.log(process.env.NODE_PATH);' });
  const command = ['node_modules/.bin/prettier', ...ARGS];
  await project.warm(command);
  await project.agrees('is seen through its shell script', command, { shows: /\.pnpm/ });
});
