import t from 'tap';
import { inBothModes, waitFor } from '../support/sandbox.js';
import {
  addHeader,
  EDITED,
  keptIn,
  lines,
  PAUSE,
  record,
  repositories,
  rewrite,
  STAGED,
  withHook,
} from '../workspace/support.js';

inBothModes(t, (t, sandbox) => {
  const open = repositories(sandbox);

  t.test('an unstaged edit wins over a fix to the same line, and other fixes stay', async (t) => {
    const repo = open(`${rewrite('a.txt', 's/line10/fixed/')}; ${addHeader('b.txt')}`);
    const { code, output } = repo.stagePartly().stage({ 'b.txt': STAGED }).commit();
    t.equal(code, 1);
    t.match(output, /a\.txt: your unstaged changes conflict with a hook's changes/);
    t.equal(repo.read('a.txt'), EDITED);
    t.equal(repo.read('b.txt'), `header\n${STAGED}`);
    t.equal(repo.git('show', ':a.txt'), STAGED);
    t.same(keptIn(output), [STAGED.replace('line10', 'fixed')]);
  });

  t.test('a fix above an unstaged edit moves nothing and cuts no last line', async (t) => {
    const repo = open(`${addHeader('a.txt')}; ${addHeader('b.txt')}`).stagePartly();
    repo.stage({ 'b.txt': `${lines()}last` }).write({ 'b.txt': `${lines()}last, edited` });
    const { code, output } = repo.commit();
    t.equal(code, 1);
    t.equal(repo.read('a.txt'), `header\n${EDITED}`);
    t.equal(repo.read('b.txt'), `header\n${lines()}last, edited`);
    t.same(keptIn(output), []);
  });

  // A hook's script, the user's version of line 5, and that version once it has the fix.
  const retries = {
    'a line added below the fix': ['s/staged/fixed/', 'staged\nmine', 'fixed\nmine'],
    'a line added above the fix': ['s/staged/fixed/', 'mine\nstaged', 'mine\nfixed'],
    'a fix that splits a line': ['s/staged/sta\\\nged/', 'staged\nmine', 'sta\nged\nmine'],
    'a fix that adds a line above': ['s/staged/added\\\n&/', 'mine', 'added\nmine'],
    'a fix that adds a line below': ['s/staged/&\\\nadded/', 'mine', 'mine\nadded'],
  };
  for (const [name, [script, before, after]] of Object.entries(retries)) {
    t.test(`a second try finds its fix already made: ${name}`, async (t) => {
      const repo = open(rewrite('a.txt', script)).stage({ 'a.txt': STAGED });
      repo.write({ 'a.txt': lines({ 5: before }) });
      for (const attempt of ['first', 'second']) {
        t.same(keptIn(repo.commit().output), [], `no conflict at the ${attempt}`);
        t.equal(repo.read('a.txt'), lines({ 5: after }));
      }
    });
  }

  t.test('a save during the run stays, and the hidden version is kept', async (t) => {
    const repo = open(PAUSE).stagePartly();
    const commit = await repo.pausedCommit();
    const saved = EDITED.replace('unstaged', 'unstaged and more');
    repo.write({ 'a.txt': saved });
    const { code, output } = await commit.resume();
    t.equal(code, 1);
    t.equal(repo.read('a.txt'), saved);
    t.same(keptIn(output), [EDITED]);
  });

  t.test('a save from an editor that reloaded the file is merged', async (t) => {
    const repo = open(PAUSE).stagePartly();
    const commit = await repo.pausedCommit();
    repo.write({ 'a.txt': `typed\n${repo.read('a.txt')}`, 'b.txt': 'typed\n' });
    t.equal((await commit.resume()).code, 1);
    t.equal(repo.read('a.txt'), `typed\n${EDITED}`);
    t.equal(repo.read('b.txt'), 'typed\n');
  });

  t.test('`git add` from another terminal is reported and changes nothing restored', async (t) => {
    const repo = open(PAUSE).stagePartly().write({ 'new.txt': 'new\n' });
    const commit = await repo.pausedCommit();
    repo.git('add', 'new.txt');
    repo.git('reset', '-q', 'a.txt');
    const { output } = await commit.resume();
    t.match(output, /The index changed while hooks ran: a\.txt, new\.txt/);
    t.equal(repo.read('a.txt'), EDITED);
  });

  t.test('a branch switch during the run is reported and loses no edit', async (t) => {
    const repo = open(PAUSE);
    repo.git('switch', '-qc', 'other');
    repo.stage({ 'a.txt': lines({ 10: 'other' }), 'b.txt': lines({ 0: 'other' }) });
    repo.commit('--no-verify');
    repo.git('switch', '-q', 'main');
    repo.stage({ 'new.txt': 'new\n' }).write({ 'a.txt': EDITED, 'b.txt': EDITED });
    const commit = await repo.pausedCommit();
    repo.git('switch', '-q', 'other');
    const { code, output } = await commit.resume();
    t.equal(code, 1);
    t.match(output, /HEAD moved from main to other/);
    t.equal(repo.read('a.txt'), EDITED, 'on a conflict, the saved bytes');
    t.equal(repo.read('b.txt'), EDITED.replace('line0', 'other'), 'else both changes');
  });

  t.test('two worktrees commit at once', async (t) => {
    const first = open(PAUSE);
    first.git('worktree', 'add', '-q', `${first.dir}-linked`);
    const second = withHook(sandbox.folder(`${first.dir}-linked`), PAUSE);
    first.stagePartly();
    second.stagePartly().write({ 'a.txt': `${EDITED}second\n` });
    const commits = await Promise.all([first.pausedCommit(), second.pausedCommit()]);
    t.same([first.read('a.txt'), second.read('a.txt')], [STAGED, STAGED]);
    t.equal((await commits[1].resume()).code, 0);
    t.same([first.read('a.txt'), second.read('a.txt')], [STAGED, `${EDITED}second\n`]);
    t.equal((await commits[0].resume()).code, 0);
    t.equal(first.read('a.txt'), EDITED);
  });

  t.test('a second run in one worktree waits and says so', async (t) => {
    const repo = open(PAUSE).stagePartly();
    const commit = await repo.pausedCommit();
    repo.setHook(record('a.txt'));
    const second = repo.start(['.git/hooks/pre-commit']);
    await waitFor(() => /Waiting for another hookd run/.test(second.output));
    t.throws(() => repo.seen(), { code: 'ENOENT' });
    t.equal((await commit.resume()).code, 0);
    t.equal((await second.done).code, 0);
    t.equal(repo.seen(), STAGED);
    t.equal(repo.read('a.txt'), EDITED);
  });
});
