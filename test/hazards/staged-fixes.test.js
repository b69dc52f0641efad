import fs from 'node:fs';
import t from 'tap';
import { shell } from '../support/hooks.js';
import { inBothModes, localHooks, waitFor } from '../support/sandbox.js';
import {
  addHeader,
  EDITED,
  lines,
  PAUSE,
  repositories,
  rewrite,
  STAGED,
} from '../workspace/support.js';

const STAGE_FIXES = { 'hookd.yaml': 'stage_fixes: true\n' };
const FIX = shell('fix', addHeader('a.txt'), { files: '^a' });
const WAIT = shell('wait', PAUSE, { files: '^b' });

inBothModes(t, (t, sandbox) => {
  const open = repositories(sandbox);

  t.test('a fix under `commit -a` reaches the commit and the index', async (t) => {
    const repo = open(addHeader('a.txt'), STAGE_FIXES).write({ 'a.txt': STAGED });
    t.match(repo.commit('-a'), { code: 0 });
    t.equal(repo.git('show', 'HEAD:a.txt'), `header\n${STAGED}`);
    t.equal(repo.git('diff-files', '--name-only'), '');
    t.equal(repo.git('status', '--short'), '');
  });

  t.test('a fix under `commit PATH` reaches both, and other staged work stays', async (t) => {
    const repo = open(addHeader('b.txt'), STAGE_FIXES).stagePartly().write({ 'b.txt': STAGED });
    t.match(repo.commit('b.txt'), { code: 0 });
    t.equal(repo.git('show', 'HEAD:b.txt'), `header\n${STAGED}`);
    t.equal(repo.git('diff-files', '--name-only'), 'a.txt\n');
    t.equal(repo.git('status', '--short'), 'MM a.txt\n');
    t.same([repo.git('show', ':a.txt'), repo.read('a.txt')], [STAGED, EDITED]);
  });

  t.test('only the fix is staged, beside unstaged hunks', async (t) => {
    const hook = `${addHeader('a.txt')}; chmod +x a.txt; rm b.txt`;
    const repo = open(hook, STAGE_FIXES).stagePartly().stage({ 'b.txt': STAGED });
    t.match(repo.commit(), { code: 0 });
    t.equal(repo.git('show', 'HEAD:a.txt'), `header\n${STAGED}`);
    t.match(repo.git('ls-tree', 'HEAD', 'a.txt', 'b.txt'), /^100755 .*a\.txt\n$/);
    t.equal(repo.read('a.txt'), `header\n${EDITED}`);
    t.equal(repo.git('status', '--short'), ' M a.txt\n');
  });

  t.test("a built-in's fix is staged, even one that was already made unstaged", async (t) => {
    const config = 'repos: [{repo: builtin, hooks: [{id: trailing-whitespace}]}]\n';
    const repo = open('', { ...STAGE_FIXES, '.pre-commit-config.yaml': config });
    const spaced = (text) => text.replace('staged', 'staged  ');
    repo.stage({ 'a.txt': spaced(STAGED), 'b.txt': spaced(STAGED) });
    repo.write({ 'a.txt': spaced(EDITED), 'b.txt': STAGED });
    t.match(repo.commit(), { code: 0 });
    t.equal(repo.git('show', 'HEAD:a.txt', 'HEAD:b.txt'), STAGED + STAGED);
    t.same([repo.read('a.txt'), repo.read('b.txt')], [EDITED, STAGED]);
  });

  t.test('a hook may stage its own fix, beside unstaged hunks', async (t) => {
    const repo = open(`${addHeader('a.txt')}; git add a.txt`).stagePartly();
    t.match(repo.commit(), { code: 0 });
    t.equal(repo.git('show', 'HEAD:a.txt'), `header\n${STAGED}`);
    t.equal(repo.read('a.txt'), `header\n${EDITED}`);
  });

  t.test('a fix that conflicts with an unstaged edit is not staged', async (t) => {
    const repo = open(rewrite('a.txt', 's/line10/fixed/'), STAGE_FIXES).stagePartly();
    t.match(repo.commit(), { code: 1, output: /not staged: it conflicts/ });
    t.same([repo.git('show', ':a.txt'), repo.read('a.txt')], [STAGED, EDITED]);
  });

  t.test('a save of the hidden edit is not staged as a fix', async (t) => {
    const repo = open(PAUSE, STAGE_FIXES).stagePartly();
    const commit = await repo.pausedCommit();
    repo.write({ 'a.txt': `typed\n${EDITED}` });
    t.match(await commit.resume(), { code: 1, output: /a\.txt was not staged/ });
    t.same([repo.git('show', ':a.txt'), repo.read('a.txt')], [STAGED, `typed\n${EDITED}`]);
  });

  for (const [when, hooks] of Object.entries({ before: [WAIT, FIX], after: [FIX, WAIT] })) {
    t.test(`a save ${when} the fixer runs is not staged with its fix`, async (t) => {
      const repo = open('', { ...STAGE_FIXES, ...localHooks(hooks) });
      const commit = await repo.stage({ 'a.txt': STAGED, 'b.txt': STAGED }).pausedCommit();
      repo.write({ 'a.txt': `${repo.read('a.txt')}typed\n` });
      t.equal((await commit.resume()).code, 1);
      t.notMatch(repo.git('show', ':a.txt'), /typed/);
      t.equal(repo.read('a.txt'), `header\n${STAGED}typed\n`);
    });
  }

  t.test('edits that assume-unchanged hides are not staged with a fix', async (t) => {
    const repo = open(addHeader('a.txt'), STAGE_FIXES).stage({ 'a.txt': STAGED });
    repo.git('update-index', '--assume-unchanged', 'a.txt');
    repo.write({ 'a.txt': EDITED }).commit();
    t.same([repo.git('show', ':a.txt'), repo.read('a.txt')], [STAGED, `header\n${EDITED}`]);
  });

  t.test('staging refuses when the index stays locked', async (t) => {
    const repo = open(`${addHeader('a.txt')}; : >.git/index.lock`, STAGE_FIXES).stagePartly();
    t.match(repo.commit(), { code: 1, output: /index\.lock/ });
    t.same([repo.git('show', ':a.txt'), repo.read('a.txt')], [STAGED, `header\n${EDITED}`]);
  });

  t.test('staging tries again when the index is locked for a moment', async (t) => {
    const repo = open(`${addHeader('a.txt')}; : >.git/index.lock`, STAGE_FIXES).stagePartly();
    const env = { GIT_TRACE: repo.write({ '.git/trace': '' }).path('.git/trace') };
    const commit = repo.start(['git', 'commit', '-qm', 'change'], { env });
    await waitFor(() => repo.read('.git/trace').match(/--index-info/g)?.length > 1);
    fs.rmSync(repo.path('.git/index.lock'));
    t.match(await commit.done, { code: 0 });
    t.equal(repo.git('show', 'HEAD:a.txt'), `header\n${STAGED}`);
  });

  t.test('rewriting identical bytes is not a modification', async (t) => {
    const hook = `${rewrite('a.txt', '')}; cp b.txt new && mv new b.txt`;
    const repo = open(hook)
      .stagePartly()
      .stage({ 'b.txt': lines({ 1: 'new' }) });
    fs.utimesSync(repo.path('b.txt'), 1, 1);
    t.match(repo.commit(), { code: 0 });
    t.equal(repo.read('a.txt'), EDITED);
  });
});
