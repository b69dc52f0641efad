import fs from 'node:fs';
import t from 'tap';
import { CONFIGS, FIX, REFUSE_BAD } from '../support/configs.js';
import { shell } from '../support/hooks.js';
import { localHooks, Sandbox, waitFor } from '../support/sandbox.js';
import { keptIn, PAUSE, withHook } from '../workspace/support.js';

const sandbox = new Sandbox(t);
let count = 0;
const open = (files, ...args) =>
  withHook(sandbox.repo(files, { name: `repo${++count}` }).install(...args), '');
const FILES = { source: 'generated\n', made: 'old\n', 'a.txt': 'a\n' };

t.test("a hook's `git clone` leaves the index alone", async (t) => {
  const dependency = sandbox.repo({ theirs: '' }, { name: 'dep' });
  for (const [format, config] of Object.entries(CONFIGS)) {
    const repo = open(config(`git clone -q ${dependency.dir} ../cache-${format}`));
    t.match(repo.stage({ 'a.txt': 'a\n' }).commit(), { code: 0 }, format);
    t.equal(repo.git('show', '--name-only', '--format='), 'a.txt\n');
  }
});

t.test('unstaged edits are hidden at every event at which pre-commit hides them', async (t) => {
  const hook = shell('make', 'cat made > "$CONTROL/seen"; cp source made', { always_run: true });
  for (const event of ['prepare-commit-msg', 'commit-msg', 'post-commit']) {
    const repo = open({ ...FILES, ...localHooks([hook]) }, '-t', event);
    const { output } = repo.stage({ 'a.txt': 'b\n' }).write({ made: 'mine\n' }).commit();
    t.same([repo.seen(), repo.read('made')], ['old\n', 'mine\n'], event);
    t.same(keptIn(output), ['generated\n']);
  }
});

t.test('a failure under lint-staged brings back what a task overwrote', async (t) => {
  const tasks = ['cp source made; rm other; git add made', 'false'];
  const repo = open({ ...FILES, other: 'other\n', ...CONFIGS['lint-staged'](...tasks) });
  t.equal(repo.stage({ 'a.txt': 'b\n' }).write({ made: 'mine\n' }).commit().code, 1);
  t.same([repo.read('made'), repo.read('other')], ['mine\n', 'other\n']);
  t.equal(repo.git('status', '--short'), 'M  a.txt\n M made\n');
});

t.test('but it does not undo what the user saved meanwhile', async (t) => {
  const repo = open({ ...FILES, ...CONFIGS['lint-staged'](FIX, `${PAUSE}; false`) });
  const commit = await repo.stage({ 'a.txt': 'bad\n' }).pausedCommit();
  repo.write({ made: 'typed\n' });
  t.equal((await commit.resume()).code, 1);
  t.same([repo.read('a.txt'), repo.read('made')], ['bad\n', 'typed\n']);
});

t.test('work that a hook overwrites in plain view is kept, and named', async (t) => {
  const scripts = {
    unstaged: { '.husky/pre-commit': 'cp source made\n' },
    'after the commit': { 'lefthook.yml': 'post-commit: {jobs: [{run: cp source made}]}' },
    staged: { '.husky/pre-commit': 'git reset -q --hard\n' },
    'assumed unchanged': CONFIGS.lefthook('cp source made'),
  };
  for (const [kind, config] of Object.entries(scripts)) {
    const repo = open({ ...FILES, ...config }).stage({ 'a.txt': 'b\n' });
    if (kind === 'assumed unchanged') repo.git('update-index', '--assume-unchanged', 'made');
    repo[kind === 'staged' ? 'stage' : 'write']({ made: 'mine\n' });
    t.ok(keptIn(repo.commit().output).includes('mine\n'), kind);
  }
});

t.test('so is an untracked file, whatever else is untracked', async (t) => {
  const hook = 'cp source notes; rm -r drafts; echo ran >> log; : > data/large';
  const crowd = Array.from({ length: 300 }, (_, n) => [`build/${n % 100}/${n}`, '']);
  const repo = open({ ...FILES, '.husky/pre-commit': `${hook}\n` }).write({
    ...Object.fromEntries(crowd),
    'data/large': Buffer.alloc(9 * 2 ** 20),
    'drafts/é/new.js': 'draft\n',
    notes: 'mine\n',
    log: 'ran\n',
    unreadable: '',
  });
  fs.chmodSync(repo.path('unreadable'), 0);
  const { code, output } = repo.stage({ 'a.txt': 'b\n' }).commit();
  t.same([code, keptIn(output).sort()], [0, ['draft\n', 'mine\n']]);
  t.equal(repo.read('log'), 'ran\nran\n', 'the hook ran once');
});

t.test('copies of what did not change are dropped', async (t) => {
  const repo = open({ ...FILES, ...CONFIGS.lefthook('true') });
  t.equal(repo.stage({ 'a.txt': 'b\n' }).write({ made: 'mine\n' }).commit().code, 0);
  t.same(fs.readdirSync(repo.path('.git/hookd')), ['lock']);
});

t.test('the copies of a killed run are found by the next', async (t) => {
  const repo = open({ ...FILES, ...CONFIGS.lefthook(`cp source made; ${PAUSE}`) });
  const commit = await repo.stage({ 'a.txt': 'b\n' }).write({ made: 'mine\n' }).pausedCommit();
  process.kill(sandbox.daemonPids()[0], 'SIGKILL');
  t.same(keptIn((await commit.done).output), ['mine\n']);
  await waitFor(() => repo.hookd('start').code === 0);
});

t.test('an unstaged edit that holds the fix stays in the file', async (t) => {
  for (const [format, config] of Object.entries(CONFIGS)) {
    for (const line of [FIX, 'sed -i s/bad/good/ other']) {
      const name = line === FIX ? 'a.txt' : 'other';
      const repo = open(config(line)).stage({ 'a.txt': 'a\n', [name]: 'bad\n' });
      repo.write({ [name]: 'good\nmine\n' }).commit();
      t.equal(repo.read(name), 'good\nmine\n', `${format}: ${line}`);
    }
  }
});

t.test('the everyday retry under lint-staged goes through', async (t) => {
  const tasks = { 'a.txt': `sh -c '${FIX}' --`, 'b.txt': `sh -c '${REFUSE_BAD}' --` };
  const repo = open({ '.lintstagedrc.json': JSON.stringify(tasks) });
  t.equal(repo.stage({ 'a.txt': 'bad\n', 'b.txt': 'bad\n' }).commit().code, 1);
  t.equal(repo.git('diff'), '');
  t.match(repo.stage({ 'b.txt': 'mended\n' }).commit(), { code: 0 });
  t.equal(repo.git('show', 'HEAD:a.txt') + repo.git('status', '--short'), 'good\n');
});

t.test('a fix merges with an unstaged edit unless both change one line', async (t) => {
  const cases = [
    ['below', 'one\nbad\n', 'one\nbad\nmine\n', 'one\ngood\nmine\n'],
    ['above', 'one\nbad\n', 'mine\nbad\n', 'mine\ngood\n'],
    ['a deleted neighbour', 'one\nbad\ntwo\n', 'bad\n', 'good\n'],
    ['between two fixes', 'bad\n-\nbad\n', 'bad\nmine\nbad\n', 'good\nmine\ngood\n'],
  ];
  for (const format of ['lint-staged', 'lefthook']) {
    const repo = open(CONFIGS[format](FIX));
    for (const [name, staged, edited] of cases) {
      repo.stage({ [`${name}.txt`]: staged }).write({ [`${name}.txt`]: edited });
    }
    t.match(repo.commit(), { code: 0 }, format);
    for (const [name, staged, , merged] of cases) {
      t.equal(repo.git('show', `HEAD:${name}.txt`), staged.replaceAll('bad', 'good'));
      t.equal(repo.read(`${name}.txt`), merged, name);
    }
  }
});

t.test('what git converts or filters away is no change', async (t) => {
  const toLf = 'sed -i s/\\\\r// "$@"';
  for (const [format, config] of Object.entries(CONFIGS)) {
    const repo = open(config(toLf));
    repo.git('config', 'core.autocrlf', 'true');
    repo.stage({ 'whole.txt': 'a\r\n', 'part.txt': 'a\r\n' }).write({ 'part.txt': 'mine\r\n' });
    t.match(repo.commit(), { code: 0 }, format);
    t.same([repo.read('whole.txt'), repo.read('part.txt')], ['a\n', 'mine\r\n']);
  }

  const repo = open(CONFIGS['lint-staged'](`${toLf}; ${FIX}`));
  repo.git('config', 'core.autocrlf', 'true');
  repo.stage({ 'a.txt': 'bad\r\na\r\n' }).write({ 'a.txt': 'bad\r\nmine\r\n' });
  t.match(repo.commit(), { code: 0 }, 'a real fix beside it');
  t.same([repo.git('show', 'HEAD:a.txt'), repo.read('a.txt')], ['good\na\n', 'good\r\nmine\r\n']);

  const filtered = open({
    '.gitattributes': '*.txt filter=strip\n',
    ...CONFIGS['pre-commit']('echo output >> a.txt'),
  });
  filtered.git('config', 'filter.strip.clean', 'sed /output/d');
  t.match(filtered.stage({ 'a.txt': 'a\n' }).write({ 'a.txt': 'b\n' }).commit(), { code: 0 });
  t.equal(filtered.read('a.txt'), 'b\n');
});

t.test('work that only the index of a refused `commit -a` held is kept, and named', async (t) => {
  const repo = open({ ...FILES, ...localHooks([shell('make', 'cp source made')]) });
  const { code, output } = repo.write({ made: 'mine\n' }).commit('-a');
  t.same([code, keptIn(output)], [1, ['mine\n']]);
});
