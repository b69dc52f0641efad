// Small cases of what the differential test found, each beside the real lefthook.
import fs from 'node:fs';
import t from 'tap';
import { committed } from '../support/side-by-side.js';
import { besideLefthook, preCommit } from './peer.js';

const both = besideLefthook(t);
const fixing = (run) => preCommit([{ run, glob: 'a', stage_fixed: true }]);

for (const [title, run, verdict] of [
  ['a change that the job stages itself', 'echo made > b && git add b', 'refused'],
  ['a new untracked file', 'echo made > c', 'refused'],
  ['not a change that is taken back', 'echo made > b && git checkout -q b', 'passed'],
]) {
  t.test(`fail_on_changes counts ${title}`, async (t) => {
    const files = { ...preCommit([{ run }], { fail_on_changes: 'always' }), b: 'old\n' };
    both.agree(t, files, (repo) => committed(repo.stage({ a: '' })), [verdict]);
  });
}

t.test('a job with a root gets no GIT_WORK_TREE in a linked worktree', async (t) => {
  const jobs = [{ run: 'rec "$(printenv GIT_WORK_TREE)"', root: 'web/' }];
  const play = (repo) => {
    repo.git('worktree', 'add', '-q', 'linked');
    const linked = both.sandbox.folder(repo.path('linked')).stage({ 'web/a': '' });
    return [linked.commit().code, ...repo.log()];
  };
  both.agree(t, preCommit(jobs), play, [0, '/linked/web[]']);
});

t.test('an unstaged line between two fixed lines is merged', async (t) => {
  const play = (repo) => {
    repo.stage({ a: 'bad 1\nbad 2\n' }).write({ a: 'bad 1\nmine\nbad 2\n' });
    return [...committed(repo), repo.read('a')];
  };
  both.agree(t, fixing('sed -i s/bad/good/ a'), play, ['passed', 'good 1\nmine\ngood 2\n']);
});

t.test('a fix and an unstaged edit that add lines at one point are merged', async (t) => {
  const play = (repo) => {
    repo.stage({ a: '1\n' }).write({ a: '1\nmine\n' });
    return [...committed(repo), repo.git('show', 'HEAD:a'), repo.read('a')];
  };
  both.agree(t, fixing('echo end >> a'), play, ['passed', '1\nend\n', '1\nmine\nend\n']);
});

t.test('line endings that git converts do not conflict with an unstaged deletion', async (t) => {
  const play = (repo) => {
    repo.git('config', 'core.autocrlf', 'true');
    fs.rmSync(repo.stage({ a: '1\r\n', b: '' }).path('a'));
    return [...committed(repo), repo.exists('a')];
  };
  both.agree(t, preCommit([{ run: 'echo 1 > a' }]), play, ['passed', false]);
});

t.test('a fix that deletes a file agrees with an unstaged deletion of it', async (t) => {
  const repo = both.repo({ ...fixing('rm a'), a: 'old\n' }).install();
  fs.rmSync(repo.stage({ a: 'new\n', b: '' }).path('a'));
  t.strictSame([...committed(repo), repo.git('ls-files', 'a')], ['passed', '']);
});
