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

function withManagers(t) {
  const project = new Project(t, FILES).install(modules).usePath(managers);
  project.sandbox.env.npm_config_update_notifier = 'false';
  return project;
}

t.test('a tool is found as people write it', async (t) => {
  const project = withManagers(t);
  project.write({ 'prettier.config.js': 'console.log(process.env.NODE);' });
  for (const command of [
    ['node_modules/.bin/prettier', ...ARGS],
    ['sh', '-c', "prettier --check 'a b.js'"],
    ['sh', '-c', 'prettier --check "$@"', 'sh', 'a b.js'],
    ['npx', 'prettier', ...ARGS],
    ['npx', '--no', '--', 'prettier', ...ARGS],
    ['pnpm', 'exec', 'prettier', ...ARGS],
    ['yarn', '--silent', 'prettier', ...ARGS],
  ]) {
    // Yarn closes with two lines of its own about the exit code.
    const tidy = (text) => text.replace(/^(error Command failed|info Visit).*\n/gm, '');
    await project.warm(command);
    await project.agrees(command.join(' '), command, { code: 1, tidy });
  }
});

t.test('a wrapper that would make a difference runs itself', async (t) => {
  const project = withManagers(t);
  const write = ['prettier', '--write', 'a b.js'];
  project.write({ 'prettier.config.js': 'module.exports = { semi: !process.env.INIT_CWD };' });
  await project.declines('its variable is read', ['npx', ...write], /INIT_CWD/);
  project.write({ 'package.json': '{ "scripts": { "prettier": "prettier ." } }' });
  await project.declines('a script has the name', ['yarn', ...write], /script of the project/);
  project.write({ '.npmrc': 'node-options=--require ./x\n' });
  await project.declines('it passes options to Node', ['pnpm', 'exec', ...write], /set up to/);
  await project.declines('the tool is not installed', 'npx stylelint', /not installed/);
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
