import fs from 'node:fs';
import t from 'tap';
import { CONFIGS, FIX, REFUSE_BAD } from '../support/configs.js';
import { shell } from '../support/hooks.js';
import { localHooks, Sandbox } from '../support/sandbox.js';
import { PAUSE, withHook } from '../workspace/support.js';

const sandbox = new Sandbox(t);
let count = 0;
const open = (files, ...args) =>
  withHook(sandbox.repo(files, { name: `repo${++count}` }).install(...args), '');
const builtIn = (id) => ({
  '.pre-commit-config.yaml': `repos: [{repo: builtin, hooks: [{id: ${id}}]}]\n`,
});

t.test('a built-in that looks beyond its files sees only what is staged', async (t) => {
  const repo = open({ ...builtIn('check-added-large-files'), '.gitattributes': '' });
  repo.stage({ 'big.bin': Buffer.alloc(2 * 2 ** 20) });
  repo.write({ '.gitattributes': '*.bin filter=lfs\n' });
  t.match(repo.commit(), { code: 1, output: /big\.bin \(2048 KB\) exceeds/ });
  t.equal(repo.read('.gitattributes'), '*.bin filter=lfs\n');
});

t.test('one that looks only at their bytes leaves other files where they are', async (t) => {
  const repo = open({ ...builtIn('check-json'), other: '' }).write({ other: 'mine' });
  const { ctimeMs } = fs.statSync(repo.path('other'));
  t.equal(repo.stage({ 'a.json': '1' }).commit().code, 0);
  t.equal(fs.statSync(repo.path('other')).ctimeMs, ctimeMs);
  t.equal(repo.stage({ 'a.json': '{' }).write({ 'a.json': '2' }).commit().code, 1);
});

t.test('a change is seen though a later hook stages it, however quiet both were', async (t) => {
  const hooks = [shell('copy', 'cp src.txt out.md'), shell('add', 'git add -u')];
  const repo = open({ ...localHooks(hooks), 'src.txt': '', 'out.md': '' });
  for (let n = 0; n < 3; n++) t.equal(repo.stage({ quiet: `${n}` }).commit().code, 0);
  t.match(repo.stage({ 'src.txt': 'new\n' }).commit(), {
    code: 1,
    output: /copy\.+Failed[^]*add\.+Failed/,
  });
});

t.test('a good version saved as the check starts does not let the bad one through', async (t) => {
  const check = `${PAUSE}; ${REFUSE_BAD}`;
  const configs = {
    'a known reader': {
      ...CONFIGS['pre-commit'](check),
      'hookd.yaml': 'overrides: {hook0: {read_only: true}}\n',
    },
    'a job whose changes are not staged': {
      'lefthook.yml': CONFIGS.lefthook(check)['lefthook.yml'].replace(':true}', ':false}'),
    },
    'a task whose changes are': CONFIGS['lint-staged'](check),
  };
  for (const [kind, config] of Object.entries(configs)) {
    const repo = open(config).stage({ 'a.txt': 'bad\n' });
    const commit = await repo.pausedCommit();
    repo.write({ 'a.txt': 'good\n' });
    t.match(await commit.resume(), { code: 1, output: /a\.txt was (saved|not staged)/ }, kind);
    t.same([repo.subject(), repo.read('a.txt')], ['first', 'good\n']);
  }
});

t.test('nor does one that is saved while the config is still being read', async (t) => {
  const config = `require('node:child_process').execSync(${JSON.stringify(PAUSE)});
    module.exports = ${CONFIGS['lint-staged'](REFUSE_BAD)['.lintstagedrc.json']};`;
  const repo = open({ 'lint-staged.config.cjs': config }).stage({ 'a.txt': 'bad\n' });
  const commit = await repo.pausedCommit();
  repo.write({ 'a.txt': 'good\n' });
  t.equal((await commit.resume()).code, 1);
  t.equal(repo.read('a.txt'), 'good\n');
});

t.test('nor is a bad version that is saved after the check taken for a fix', async (t) => {
  const repo = open(
    CONFIGS['lint-staged'](`${REFUSE_BAD} && ${FIX}; sed -i s/a/A/ "$@"; ${PAUSE}`),
  );
  const commit = await repo.stage({ 'a.txt': 'a\n' }).pausedCommit();
  repo.write({ 'a.txt': 'A\nbad\n' });
  t.equal((await commit.resume()).code, 1);
  t.same([repo.git('show', ':a.txt'), repo.read('a.txt')], ['a\n', 'A\nbad\n']);
});

t.test('a fixer that never writes the same twice is still a fixer', async (t) => {
  const repo = open(CONFIGS['lint-staged']('echo $$ >> a.txt'));
  t.match(repo.stage({ 'a.txt': 'a\n' }).commit(), { code: 0 });
  t.match(repo.git('show', 'HEAD:a.txt'), /^a\n\d+\n$/);
  t.equal(repo.git('status', '--short'), '');
});

t.test('what another terminal stages during a slow hook is not committed unchecked', async (t) => {
  const configs = {
    ...Object.fromEntries(Object.entries(CONFIGS).map(([name, config]) => [name, config(PAUSE)])),
    'a hook that stages a file of its own': CONFIGS.lefthook(`touch own; git add own; ${PAUSE}`),
    husky: { ...CONFIGS['lint-staged'](FIX), '.husky/pre-commit': `lint-staged\n${PAUSE}\n` },
  };
  for (const [kind, config] of Object.entries(configs)) {
    const repo = open(config).stage({ 'a.txt': kind === 'husky' ? 'bad\n' : 'a\n' });
    const commit = await repo.pausedCommit();
    repo.stage({ 'late.txt': 'bad\n' });
    const { code, output } = await commit.resume();
    t.equal(code, 1, kind);
    t.match(output, /The index changed while hooks ran: late\.txt\n/);
  }
});

t.test('nor is a file that it adds or removes without changing it', async (t) => {
  for (const [file, ...command] of [
    ['untracked', 'add'],
    ['tracked', 'rm', '--cached'],
  ]) {
    const repo = open({ ...CONFIGS['pre-commit'](PAUSE), tracked: 'old\n' });
    const commit = await repo
      .stage({ 'a.txt': 'a\n' })
      .write({ untracked: 'bad\n' })
      .pausedCommit();
    repo.git(...command, file);
    t.match(await commit.resume(), { code: 1, output: `changed while hooks ran: ${file}\n` });
  }
});

t.test("a hook's own staging passes, however it is done", async (t) => {
  const ways = [
    'git add made',
    'git add -u',
    'git add .',
    'env -i PATH="$PATH" git add made',
    'mkdir -p d; cd d; git add ../ma*',
  ];
  for (const way of ways) {
    const repo = open({ ...CONFIGS['pre-commit'](`date +%N > made; ${way}`), made: '' });
    t.match(repo.stage({ 'a.txt': 'a\n' }).commit(), { code: 0 }, way);
    t.equal(repo.git('status', '--short'), '');
  }
});

t.test("a hook's git finds nothing unstaged while files are hidden", async (t) => {
  const repo = open(CONFIGS['pre-commit']('git diff-files --quiet && git diff --exit-code'));
  repo.stage({ 'a.txt': 'a\n' }).write({ 'a.txt': 'b\n', later: 'mine\n' });
  repo.git('add', '-N', 'later');
  t.match(repo.commit(), { code: 0 });
  t.equal(repo.git('status', '--short'), ' M a.txt\n A later\n');
});

t.test("a nested project's message hook gets the message", async (t) => {
  const hook = shell('message', REFUSE_BAD, { stages: ['commit-msg'] });
  const nested = { 'sub/.pre-commit-config.yaml': localHooks([hook])['.pre-commit-config.yaml'] };
  const repo = open({ ...localHooks([]), ...nested }, '-t', 'commit-msg');
  const commit = (text) => repo.run(['git', 'commit', '--allow-empty', '-qm', text]).code;
  t.same([commit('bad'), commit('fine')], [1, 0]);
});
