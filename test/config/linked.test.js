import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { localHooks, Sandbox } from '../support/sandbox.js';
import { needs, pythonTools } from '../support/tools.js';

const NAME = '.pre-commit-config.yaml';
const config = (entry) => localHooks([{ id: 'check', entry }])[NAME];

t.test(
  'an unstaged edit behind a linked config turns no check off',
  needs('python3'),
  async (t) => {
    const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });
    const preCommit = path.join(await pythonTools(), 'pre-commit');
    const repo = sandbox.repo({
      'strict/hooks.yaml': config('false'),
      'lax/hooks.yaml': config('true'),
    });
    const link = (name, target) => {
      fs.rmSync(repo.path(name), { force: true });
      fs.symlinkSync(target, repo.path(name));
    };
    link('current', 'strict');
    link('middle.yaml', repo.path('current/hooks.yaml'));
    link(NAME, 'middle.yaml');
    repo.git('add', '.');
    repo.commit();

    const edits = {
      'strict/hooks.yaml': () => repo.write({ 'strict/hooks.yaml': config('true') }),
      current: () => link('current', 'lax'),
      'middle.yaml': () => link('middle.yaml', 'lax/hooks.yaml'),
    };
    for (const [name, edit] of Object.entries(edits)) {
      repo.git('reset', '-q', '--hard');
      repo.stage({ a: '' });
      edit();
      t.equal(repo.run([preCommit, 'run']).code, 1, 'pre-commit refuses');
      t.match(repo.hookd('run'), { code: 1, stderr: `${name}, has unstaged changes` });
    }
  },
);
