import t from 'tap';
import { noTodo, recorder, seen, shell } from '../support/hooks.js';
import { inBothModes, localHooks } from '../support/sandbox.js';

inBothModes(t, async (t, sandbox) => {
  const range = shell(
    'range',
    'echo "$PRE_COMMIT_FROM_REF $PRE_COMMIT_TO_REF $PRE_COMMIT_REMOTE_BRANCH" > .git/range',
  );
  // Only the second ref of a push needs the terminal, and the first must not be checked twice.
  const asks = shell('asks', ': /dev/tty', { files: '^asks$' });
  const remote = sandbox.repo(undefined, { name: 'remote.git', init: ['--bare'] });
  const repo = sandbox
    .repo({ ...localHooks([recorder(), range, noTodo, asks]), root: '\n' })
    .install('-t', 'pre-push');
  repo.git('remote', 'add', 'origin', remote.dir);
  const add = (name, content = '\n') => repo.stage({ [name]: content }).commit();
  const push = (...args) => (repo.git('push', '-q', 'origin', ...args), seen(repo));
  const id = (name) => repo.git('rev-parse', name).trim();

  t.same(push('main'), ['.pre-commit-config.yaml', 'root'], 'a root commit');
  t.same(push('main'), [], 'nothing to push');

  repo.git('checkout', '-qb', 'one');
  add('one');
  repo.git('checkout', '-qb', 'two', 'main');
  add('two');
  t.same(push('one', 'two'), ['one', 'two'], 'several new branches');
  t.equal(repo.read('.git/range'), `${id('main')} ${id('two')} refs/heads/two\n`);

  add('tagged');
  repo.git('tag', '-am', 'release', 'v1');
  t.same(push('v1'), ['tagged'], 'an annotated tag');
  t.same(push(':one'), [], 'a deletion');

  repo.git('checkout', '-q', 'main');
  add('upstream');
  push('main');
  repo.git('rebase', '-q', 'main', 'two');
  t.same(push('-f', 'two'), ['tagged', 'two'], "after a rebase, not main's commits");

  const unfetched = remote.git('commit-tree', '-p', 'two', '-m', 'elsewhere', 'two^{tree}').trim();
  remote.git('update-ref', 'refs/heads/two', unfetched);
  add('late');
  t.same(push('-f', 'two'), ['late'], 'a remote tip that was never fetched');

  for (const name of ['plain', 'asks']) {
    repo.git('checkout', '-qb', name, 'two');
    add(name);
  }
  t.same(push('plain:plain', 'asks:asks'), ['asks', 'plain'], 'each ref once');

  repo.git('checkout', '-qb', 'bad');
  add('new/z.txt', 'TODO\n');
  repo.git('checkout', '-q', 'two');
  add('good');
  t.match(
    repo.run(['git', 'push', 'origin', 'two:a', 'bad:z']),
    { code: 1, output: /new\/z.txt:1:TODO/ },
    'a ref that is not checked out is judged by its own content',
  );
});
