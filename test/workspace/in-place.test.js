import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import t from 'tap';
import { enterRepository } from '../../dist/daemon/git/repository.js';
import { listKept } from '../../dist/daemon/workspace/kept/versions.js';
import { pendingJournals, recoverAll } from '../../dist/daemon/workspace/in-place/recovery.js';
import { writeFix } from '../../dist/daemon/workspace/in-place/write-fix.js';
import { Sandbox } from '../support/sandbox.js';
import { hidden, recover } from './open.js';
import { snapshot } from './property/trees.js';
import { abandon, EDITED, keptIn, lines, STAGED } from './support.js';

const sandbox = new Sandbox(t);
let count = 0;

async function partlyStaged(init) {
  const repo = sandbox.repo(undefined, { name: `repo${++count}`, init });
  repo.stage({ 'a.txt': STAGED }).write({ 'a.txt': EDITED });
  const context = await enterRepository(repo.context());
  const said = () =>
    context.notices
      .splice(0)
      .map(({ message }) => message)
      .join('\n');
  return { repo, context, said };
}

t.test('the very same file comes back, with a new mtime', async (t) => {
  const { repo, context } = await partlyStaged();
  fs.linkSync(repo.path('a.txt'), repo.path('other name'));
  fs.utimesSync(repo.path('a.txt'), 1, 1);
  const descriptor = fs.openSync(repo.path('a.txt'), 'a');
  const run = await hidden(context);
  const shownAt = fs.statSync(repo.path('a.txt')).mtimeMs;
  t.equal(repo.read('other name'), EDITED);
  fs.writeSync(descriptor, 'written through an open file\n');
  t.equal(await run.close(), true);
  t.equal(repo.read('a.txt'), `${EDITED}written through an open file\n`);
  t.match(fs.statSync(repo.path('a.txt')), { nlink: 2, ino: fs.fstatSync(descriptor).ino });
  t.ok(fs.statSync(repo.path('a.txt')).mtimeMs > shownAt);
  t.same(fs.readdirSync(repo.path('.git/hookd'), { recursive: true }), ['lock', 'lock/free']);
});

t.test('what is saved is for its owner alone, and a private file stays private', async (t) => {
  const { repo, context } = await partlyStaged();
  repo.stage({ secret: 'staged' }).write({ secret: 'unstaged' });
  fs.chmodSync(repo.path('secret'), 0o600);
  const run = await hidden(context);
  const saved = Object.keys(snapshot(repo.path('.git/hookd/journal')));
  t.ok(saved.includes('0.saved'));
  for (const name of [...saved.map((file) => `.git/hookd/journal/${file}`), 'secret']) {
    t.equal(fs.statSync(repo.path(name)).mode & 0o777, 0o600, name);
  }
  await run.close();
});

t.test(
  'a name that is not UTF-8 is hidden and restored',
  { skip: process.platform !== 'linux' },
  async (t) => {
    const { repo, context } = await partlyStaged();
    const file = Buffer.concat([Buffer.from(repo.path('caf')), Buffer.from([0xe9])]);
    fs.writeFileSync(file, STAGED);
    repo.git('add', '.');
    fs.writeFileSync(file, EDITED);
    const run = await hidden(context);
    t.equal(fs.readFileSync(file, 'utf8'), STAGED);
    await run.close();
    t.equal(fs.readFileSync(file, 'utf8'), EDITED);
  },
);

t.test(
  'the git directory may be on another file system',
  { skip: !fs.existsSync('/dev/shm') },
  async (t) => {
    const elsewhere = fs.mkdtempSync('/dev/shm/hookd-test-');
    t.teardown(() => fs.rmSync(elsewhere, { recursive: true }));
    const { repo, context } = await partlyStaged([`--separate-git-dir=${elsewhere}`]);
    const [before, status] = [snapshot(repo.dir), repo.git('status', '--short')];
    const run = await hidden(context);
    t.equal(repo.git('status', '--short'), status.replace('AM', 'A '));
    await run.close();
    t.same(snapshot(repo.dir), before);

    abandon(repo);
    repo.git('clean', '-fdxq');
    await recover(context);
    t.same(snapshot(repo.dir), before, 'also after a crash and `git clean`');
  },
);

t.test('a run started by a hook takes no lock and hides nothing', async (t) => {
  const { repo, context } = await partlyStaged();
  const outer = await hidden(context);
  repo.write({ 'a.txt': `header\n${STAGED}` });
  const inner = await hidden(outer.context);
  t.ok(inner.nested);
  t.equal(repo.read('a.txt'), `header\n${STAGED}`);
  await inner.close();
  await outer.close();
  const later = await hidden(outer.context);
  t.notOk(later.nested, 'the token ends with its run');
  await later.close();
});

t.test('a change that no step made wins a conflict, and fails the run', async (t) => {
  const { repo, context, said } = await partlyStaged();
  for (const save of ['rewritten\n', EDITED]) {
    repo.write({ 'a.txt': EDITED });
    const run = await hidden(context);
    repo.write({ 'a.txt': save });
    t.equal(await run.close(), false);
    t.equal(repo.read('a.txt'), save);
  }
  t.same(keptIn(said()), [EDITED]);
});

t.test('a save is not staged, though a fixer then changes the file', async (t) => {
  const { repo, context, said } = await partlyStaged();
  repo.stage({ whole: STAGED, untouched: STAGED });
  const names = ['a.txt', 'untouched', 'whole'];
  const run = await hidden(context, { verified: new Set(names) });
  repo.write({ 'a.txt': `typed\n${STAGED}`, whole: `typed\n${STAGED}`, untouched: STAGED });
  await run.step(() => {
    for (const name of names) repo.write({ [name]: `header\n${repo.read(name)}` });
  });
  t.equal(await run.finish(names), false);
  t.equal(await run.close(), false);
  t.same(
    names.map((name) => repo.git('show', `:${name}`)),
    [STAGED, `header\n${STAGED}`, STAGED],
  );
  t.equal(repo.read('a.txt'), `header\ntyped\n${EDITED}`);
  t.match(said(), /a\.txt was not staged[^]*whole was not staged/);
});

t.test("a folder that a hook makes does not replace the user's", async (t) => {
  const { repo, context, said } = await partlyStaged();
  fs.rmSync(repo.path('a.txt'));
  repo.write({ 'a.txt/mine': 'mine' });
  const run = await hidden(context);
  await run.step(() => {
    fs.rmSync(repo.path('a.txt'));
    repo.write({ 'a.txt/theirs': 'theirs' });
  });
  t.equal(await run.close(), false);
  t.equal(repo.read('a.txt/mine'), 'mine');
  t.ok(fs.existsSync(`${/kept in (.*)/.exec(said())[1]}/theirs`));
});

t.test('files that a power cut emptied or a killed fixer cut short are not merged', async (t) => {
  const { repo, context } = await partlyStaged();
  for (const damage of [
    { 'a.txt': '', '.git/hookd/journal/0.original': '' },
    { 'a.txt': 'line0\nli' },
  ]) {
    abandon(repo).write(damage);
    await recover(context);
    t.equal(repo.read('a.txt'), EDITED);
  }
});

t.test('recovery after a branch switch carries the edit over and says so', async (t) => {
  const { repo, context, said } = await partlyStaged();
  repo.commit();
  abandon(repo).git('switch', '-qc', 'other');
  repo.stage({ 'a.txt': `other\n${STAGED}` }).commit();
  await recover(context);
  t.equal(repo.read('a.txt'), `other\n${EDITED}`);
  t.match(said(), /HEAD moved from main to other/);
});

t.test('a damaged journal is kept whole, and a newer one is left alone', async (t) => {
  const { repo, context, said } = await partlyStaged();
  abandon(repo).write({ '.git/hookd/journal/journal.json': '{"version": 2}' });
  await t.rejects(recover(context), { message: /A newer hookd/ });
  repo.write({ '.git/hookd/journal/journal.json': '{"vers' });
  await recover(context);
  const [, folder] = /files in (.*)/.exec(said());
  t.equal(fs.readFileSync(`${folder}/0.saved`, 'utf8'), EDITED);
});

t.test('dead runs are found from anywhere, and living ones are left alone', async (t) => {
  const [dead, deleted, living] = [
    await partlyStaged(),
    await partlyStaged(),
    await partlyStaged(),
  ];
  abandon(dead.repo);
  fs.rmSync(abandon(deleted.repo).dir, { recursive: true });
  const run = await hidden(living.context);
  t.match(pendingJournals(sandbox.env), {
    length: 1,
    0: { root: dead.repo.dir, paths: ['a.txt'] },
  });
  await recoverAll(sandbox.folder('elsewhere').context());
  t.same([dead.repo.read('a.txt'), living.repo.read('a.txt')], [EDITED, STAGED]);
  t.notOk(fs.existsSync(deleted.repo.dir));
  await run.close();
  t.same(fs.readdirSync(`${sandbox.env.HOOKD_HOME}/journals`), []);
});

t.test('kept versions are recalled daily, and only spare copies expire', async (t) => {
  const { repo, context, said } = await partlyStaged();
  abandon(repo).write({ 'a.txt': lines({ 5: 'staged', 10: 'rival' }) });
  await recover(context);
  t.same(
    listKept(context.repo)
      .map(({ reason }) => reason)
      .sort(),
    ['backup', 'unstaged'],
  );
  said();
  await recover(context);
  t.equal(said(), '');
  const inAMonth = Date.now() + 30 * 24 * 3600 * 1000;
  t.capture(Date, 'now', () => inAMonth);
  await recover(context);
  t.same(keptIn(said()), [EDITED]);
  t.match(listKept(context.repo), { length: 1, 0: { reason: 'unstaged' } });
});

t.test('a fix is written only over the bytes it was made from', async (t) => {
  const { repo, context } = await partlyStaged();
  fs.linkSync(repo.path('a.txt'), repo.path('other name'));
  const write = (name, before) => writeFix(context, name, Buffer.from(before), Buffer.from('fix'));
  t.equal(await write('a.txt', STAGED), false);
  t.equal(await write('missing', STAGED), false);
  t.equal(repo.read('a.txt'), EDITED);
  t.equal(await write('a.txt', EDITED), true);
  t.equal(repo.read('other name'), 'fix');
  t.same(listKept(context.repo), []);
});

t.test('a fix that does not fit leaves the file as it was', async (t) => {
  const { repo, context } = await partlyStaged();
  const script = `
    import { writeFix } from '${new URL('../../dist/daemon/workspace/in-place/write-fix.js', import.meta.url)}';
    const [context, before] = JSON.parse(process.argv[1]);
    await writeFix(context, 'a.txt', Buffer.from(before), Buffer.alloc(1e6))
      .catch((error) => console.log(error.message, error.remedy));`;
  const node = [process.execPath, '--input-type=module', '-e', script];
  const args = ['-c', 'ulimit -f 100; exec "$@"', 'sh', ...node, JSON.stringify([context, EDITED])];
  t.match(String(execFileSync('sh', args)), /Could not write the fix to a\.txt: EFBIG.*unchanged/);
  t.equal(repo.read('a.txt'), EDITED);
});
