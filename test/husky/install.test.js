// Overriding husky's core.hooksPath turns all its hooks off, so an install must do all or nothing.
import t from 'tap';
import { Sandbox } from '../support/sandbox.js';

const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });

function project(name) {
  const repo = sandbox.repo({ '.husky/pre-commit': 'exit 1\n' }, { name });
  repo.git('config', 'core.hooksPath', '.husky/_');
  return repo;
}

t.test("installing one hook type keeps husky's other hooks running", async (t) => {
  t.equal(project('one').install('-t', 'pre-push').stage({ a: '' }).commit().code, 1);
});

t.test('an install that is refused leaves husky in charge', async (t) => {
  const repo = project('refused');
  t.match(repo.hookd('install', '--scope', 'global'), {
    code: 1,
    stderr: 'No hooks folder is shared',
  });
  t.equal(repo.git('config', 'core.hooksPath'), '.husky/_\n');
});
