import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import t from 'tap';
import { inBothModes } from '../support/sandbox.js';
import { snapshot } from '../workspace/property/trees.js';
import {
  addHeader,
  CONFIG,
  EDITED,
  lines,
  record,
  repositories,
  rewrite,
  STAGED,
  withHook,
} from '../workspace/support.js';

const crlf = (text) => text.replaceAll('\n', '\r\n');

/** Commit, and expect a pass that leaves every file as it was. */
function commitsUnharmed(t, repo, ...args) {
  const before = snapshot(repo.dir);
  const { code, output } = repo.commit(...args);
  t.equal(code, 0, 'the commit passes', { output });
  t.strictSame(snapshot(repo.dir), before);
}

inBothModes(t, (t, sandbox) => {
  const open = repositories(sandbox);

  for (const autocrlf of ['true', 'input', 'false']) {
    t.test(`exact bytes come back under core.autocrlf=${autocrlf}`, async (t) => {
      const repo = open(record('a.txt', 'binary'));
      repo.git('config', 'core.autocrlf', autocrlf);
      const bytes = (text) => Buffer.from(text, 'latin1');
      repo.stage({ 'a.txt': crlf(STAGED), binary: bytes('\0\xff\n'), latin1: bytes('caf\xe9\n') });
      repo.write({ 'a.txt': `${crlf(EDITED)}mixed\n`, 'b.txt': EDITED });
      repo.write({ binary: bytes('\0\xfe\r\n'), latin1: bytes('th\xe9\n') });
      commitsUnharmed(t, repo);
      t.equal(repo.seen('latin1'), `${autocrlf === 'input' ? STAGED : crlf(STAGED)}\0\xff\n`);
    });
  }

  t.test('a fix merges into a file whose line endings git would change', async (t) => {
    const repo = open(rewrite('a.txt', 's/line2/fixed/'));
    repo.git('config', 'core.autocrlf', 'true');
    t.equal(repo.stagePartly().commit().code, 1);
    t.equal(repo.read('a.txt'), EDITED.replace('line2', 'fixed'));
  });

  t.test('staged content is shown through the smudge filter', async (t) => {
    const repo = open(record('a.txt')).write({ '.gitattributes': 'a.txt filter=shift\n' });
    repo.git('config', 'filter.shift.clean', "sed 's/^/stored /; s/ *$//'");
    repo.git('config', 'filter.shift.smudge', "sed 's/^stored //'");
    repo.stagePartly().write({ 'a.txt': `${EDITED}dropped by the filter:   \n` });
    commitsUnharmed(t, repo);
    t.equal(repo.seen(), STAGED);
    t.match(repo.git('show', 'HEAD:a.txt'), /^stored line0/);
  });

  t.test('intent-to-add, assume-unchanged and skip-worktree survive', async (t) => {
    const repo = open('test ! -e away/file', { assumed: '', skipped: '', 'away/file': '' });
    repo.git('sparse-checkout', 'set', 'near');
    repo.git('config', 'sparse.expectFilesOutsideOfPatterns', 'true');
    repo.git('update-index', '--assume-unchanged', 'assumed');
    repo.git('update-index', '--skip-worktree', 'skipped');
    repo.stagePartly().write({ assumed: 'mine', skipped: 'mine', intended: 'mine', gone: 'x' });
    repo.git('add', '-N', 'intended', 'gone');
    fs.rmSync(repo.path('gone'));
    const flags = repo.git('ls-files', '-v', '-s');
    commitsUnharmed(t, repo);
    t.equal(repo.git('ls-files', '-v', '-s'), flags);
    t.match(flags, /^h .*assumed\nS .*away\/file\n[^]*^S .*skipped$/m);
    t.match(repo.git('status', '--short'), /^ A intended$/m);
  });

  t.test('deletions, modes and changes of type are hidden and come back', async (t) => {
    const names = ['deleted', 'gone/file', 'mode', 'link', 'folder', 'blocked/file', 'linked/file'];
    const repo = open(`test ! -x mode && test ! -L link && ${record(...names, 'untracked')}`);
    repo.stage(Object.fromEntries(names.map((name) => [name, `${name}\n`])));
    for (const name of ['deleted', 'gone', 'link', 'folder', 'blocked', 'linked']) {
      fs.rmSync(repo.path(name), { recursive: true });
    }
    repo.write({ 'folder/new': 'new', blocked: 'new', 'target/file': 'new', untracked: 'mine\n' });
    fs.chmodSync(repo.path('mode'), 0o751);
    fs.symlinkSync('untracked', repo.path('link'));
    fs.symlinkSync('target', repo.path('linked'));
    commitsUnharmed(t, repo);
    t.equal(repo.seen(), `${names.join('\n')}\nmine\n`);
  });

  t.test('edits inside a submodule are never touched', async (t) => {
    const repo = open(record('sub/inner'));
    const inner = sandbox.repo({ inner: 'first\n' }, { name: 'inner' });
    repo.git('-c', 'protocol.file.allow=always', 'submodule', '-q', 'add', inner.dir, 'sub');
    repo.git('config', 'submodule.recurse', 'true');
    const sub = sandbox.folder(repo.path('sub'));
    sub.stage({ inner: 'second\n' }).commit();
    const head = sub.write({ inner: 'edited\n' }).git('rev-parse', 'HEAD');
    commitsUnharmed(t, repo.stagePartly());
    t.equal(repo.seen(), 'edited\n');
    t.equal(sub.git('rev-parse', 'HEAD'), head);
  });

  t.test('a first commit and an amendment are as safe', async (t) => {
    const repo = open(record('a.txt'));
    repo.git('update-ref', '-d', 'HEAD');
    commitsUnharmed(t, repo.stagePartly());
    t.equal(repo.seen(), STAGED);
    commitsUnharmed(t, repo.stage({ 'a.txt': lines() }).write({ 'a.txt': EDITED }), '--amend');
    t.equal(repo.seen(), lines());
    t.equal(repo.git('rev-list', '--count', 'HEAD'), '1\n');
  });

  t.test('a merge being concluded keeps MERGE_HEAD', async (t) => {
    const repo = open(`${record('a.txt')}; exit 1`);
    repo.git('branch', 'other');
    repo.stage({ 'a.txt': lines({ 5: 'ours' }) }).commit('--no-verify');
    repo.git('switch', '-q', 'other');
    repo.stage({ 'a.txt': lines({ 5: 'theirs' }) }).commit('--no-verify');
    t.equal(repo.run(['git', 'merge', 'main']).code, 1);
    t.equal(repo.stagePartly().commit().code, 1);
    t.same([repo.seen(), repo.read('a.txt')], [STAGED, EDITED]);
    commitsUnharmed(t, repo.setHook('true'));
    t.equal(repo.git('log', '-1', '--format=%p').split(' ').length, 2);
  });

  t.test('a write that fails while saving refuses before anything is hidden', async (t) => {
    const disk = sandbox.folder('disk');
    const mount = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=2m', 'tmpfs', disk.dir]);
    if (mount.status === 0) t.teardown(() => spawnSync('umount', ['-l', disk.dir]));
    const repo = withHook(sandbox.repo(CONFIG, { name: 'disk/repo' }), record('a.txt')).install();
    const large = 'unstaged\n'.repeat(140_000);
    repo.stagePartly().write({ 'a.txt': large });
    const { ino, ctimeMs } = fs.statSync(repo.path('a.txt'));
    // Where nothing can be mounted, a size limit stands in. It binds the caller's process alone.
    const limit = mount.status === 0 ? '' : 'ulimit -f 500; HOOKD_NO_DAEMON=1';
    const { code, output } = repo.run(['sh', '-c', `${limit} git commit -qm change`]);
    t.equal(code, 1);
    t.match(output, /Could not set your unstaged changes aside: (ENOSPC|EFBIG)/);
    t.match(fs.statSync(repo.path('a.txt')), { ino, ctimeMs, size: large.length });
    t.throws(() => repo.seen(), { code: 'ENOENT' });
    t.same(fs.readdirSync(repo.path('.git/hookd'), { recursive: true }), ['lock', 'lock/free']);
  });

  t.test('settings for showing diffs have no effect', async (t) => {
    const repo = open(addHeader('é.txt')).write({ '.gitattributes': '* diff=odd\n' });
    fs.appendFileSync(
      repo.path('.git/config'),
      `[diff]\nnoprefix = true\nexternal = false\ncontext = 0\n[diff "odd"]\ntextconv = true
[color]\ndiff = always\nui = always\n[core]\nquotePath = true\n[merge]\nconflictStyle = diff3
[apply]\nwhitespace = fix\n[status]\nshort = true\nbranch = true\n`,
    );
    repo.stage({ 'é.txt': STAGED }).write({ 'é.txt': `${EDITED}space \n` });
    t.match(repo.commit(), { code: 1, output: /files were modified/ });
    t.equal(repo.read('é.txt'), `header\n${EDITED}space \n`);
  });
});
