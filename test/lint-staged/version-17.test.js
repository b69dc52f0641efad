import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { Sandbox } from '../support/sandbox.js';
import { nodeTools } from '../support/tools.js';
import { installHusky, json, observe, project } from './twins.js';

const sandbox = new Sandbox(t);
const node = `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-' : ''}${process.platform}-${process.arch}`;
const modules = await nodeTools(['lint-staged@17.7.0', `${node}@22.22.1`]);
const env = { PATH: `${path.join(modules, node, 'bin')}:${sandbox.env.PATH}` };

t.test(
  'it stages every tracked file that a command changes, except in `commit PATH`',
  async (t) => {
    const files = {
      '.husky/pre-commit': 'lint-staged\n',
      '.lintstagedrc.json': json({ '*.js': 'upper made.txt' }),
      'a.js': '',
      'made.txt': 'fixme\n',
    };
    for (const [args, unstaged] of [
      [[], /^$/],
      [['a.js'], /FIXED/],
    ]) {
      const [real, ours] = [installHusky, (repo) => repo.install()].map((install) => {
        const repo = project(sandbox, files);
        for (const name of ['lint-staged', '.bin/lint-staged']) {
          fs.rmSync(repo.path(`node_modules/${name}`));
          fs.symlinkSync(path.join(modules, name), repo.path(`node_modules/${name}`));
        }
        return observe(
          install(repo).stage({ 'a.js': 'x\n' }),
          ['commit', '-qm', 'x', ...args],
          env,
        );
      });
      t.strictSame(ours, real);
      t.match(ours, { passed: true, unstaged });
    }
  },
);
