import fs from 'node:fs';
import t from 'tap';
import { CONFIGS, FIX, REFUSE_BAD } from '../support/configs.js';
import { shell } from '../support/hooks.js';
import { CLI, localHooks, Sandbox } from '../support/sandbox.js';
import { addOrigin } from '../support/side-by-side.js';
import { snapshot } from './property/trees.js';
import { withHook } from './support.js';

const sandbox = new Sandbox(t);
let count = 0;
const open = (files, ...args) =>
  withHook(sandbox.repo(files, { name: `case${++count}/repo` }).install(...args), '');
const LOG = 'echo "$@" >> "$CONTROL/seen"';

t.test('check leaves files, index, refs and stash as they are', async (t) => {
  const lines = [
    'echo generated > made; echo generated > .env; echo new > new; rm untracked',
    `${FIX} && git add "$@"`,
    'git stash -q; git stash pop -q; git stash pop -q; git tag t; git commit -qam x; git clean -fdxq',
  ];
  for (const [format, config] of Object.entries(CONFIGS)) {
    const repo = open({ ...config(...lines), '.gitignore': '.env\nlib/\n', made: '', 'a.txt': '' });
    repo.write({ made: 'stashed\n' }).git('stash', '-q');
    repo.stage({ 'a.txt': 'bad\n' });
    repo.write({ made: 'mine\n', '.env': 'secret\n', untracked: 'mine\n', 'lib/x': 'kept\n' });
    const state = () => [
      snapshot(repo.dir),
      repo.read('.git/index', 'hex'),
      repo.git('for-each-ref'),
      repo.git('stash', 'list'),
    ];
    const before = state();
    t.match(repo.hookd('check'), { code: 1, stdout: /would change/ }, format);
    t.strictSame(state(), before);
  }
});

t.test('a lint-staged function of check works in the snapshot too', async (t) => {
  const task = "() => require('node:fs').writeFileSync('made', 'generated')";
  const config = `module.exports = { '*.txt': { title: 'make', task: ${task} } };`;
  const repo = open({ 'lint-staged.config.cjs': config, made: '' });
  repo.write({ 'a.txt': '', made: 'mine' });
  t.match(repo.hookd('check'), { code: 1, stdout: /would change made/ });
  t.equal(repo.read('made'), 'mine');
});

t.test("whole paths in a command and in PATH lead to the snapshot's files", async (t) => {
  const script = '#!/bin/sh\ncd "$(dirname "$0")/../.." && echo generated > made\n';
  const lefthook = (hook) => ({ 'lefthook.yml': JSON.stringify({ 'pre-commit': hook }) });
  for (const [name, config] of Object.entries({
    'a script of lefthook': lefthook({ scripts: { make: { runner: 'sh' } } }),
    'a folder on PATH': lefthook({ jobs: [{ run: 'make' }] }),
    __dirname: {
      'lint-staged.config.cjs': 'module.exports = { "*": () => `cp a.txt ${__dirname}/made` };',
    },
  })) {
    const repo = open({ ...config, '.lefthook/pre-commit/make': script, made: '' });
    repo.stage({ 'a.txt': '' }).write({ made: 'mine' });
    const env = { PATH: `${repo.path('.lefthook/pre-commit')}:${sandbox.env.PATH}` };
    const result = repo.run([process.execPath, CLI, 'check'], { env });
    t.match(result, { stdout: /would change made/ }, name);
    t.equal(repo.read('made'), 'mine');
  }
});

t.test('work is kept when a program finds its way out of the snapshot', async (t) => {
  const hook = shell('make', 'sh lib/make', { always_run: true });
  const repo = open({ ...localHooks([hook]), '.gitignore': 'lib/\n', made: '' });
  repo.write({ 'lib/make': 'cd -P lib/..; echo generated > made\n', made: 'mine' });
  const [, kept] = / made: (.*)/.exec(repo.hookd('check').output) ?? [];
  t.equal(fs.readFileSync(kept, 'utf8'), 'mine');
});

t.test('the snapshot stays at one path, and follows the work tree by difference', async (t) => {
  const look = `{ pwd; ls -i same; cat a.txt lib/x; ls; git status --short; git branch --show-current; } > "$CONTROL/seen"; echo spoiled >> a.txt; touch litter`;
  const repo = open({
    ...localHooks([shell('look', look, { always_run: true, pass_filenames: false })]),
    ...{ '.gitignore': 'lib/\n', same: '', gone: '', 'a.txt': 'one\n' },
  });
  // Files written in the last moments are copied every time, since their times prove nothing.
  await new Promise((resolve) => setTimeout(resolve, 2100));
  const check = () => (repo.hookd('check'), repo.seen().trim().split('\n'));
  repo.write({ 'lib/x': 'ignored\n' });
  const [folder, inode, ...first] = check();
  t.not(folder, repo.dir);
  t.same(first, ['one', 'ignored', 'a.txt', 'gone', 'lib', 'same', 'main']);

  repo.stage({ 'a.txt': 'two\n' }).write({ 'a.txt': 'three\n', new: '' });
  fs.rmSync(repo.path('gone'));
  t.same(check(), [
    ...[folder, inode, 'three', 'ignored', 'a.txt', 'lib', 'new', 'same'],
    ...['MM a.txt', ' D gone', '?? new', 'main'],
  ]);
});

const PUSH_CONFIGS = {
  'pre-commit': (line) =>
    localHooks([shell('hook', line, { files: 'txt$', stages: ['pre-push'] })]),
  lefthook: (line, list = '{push_files}') => ({
    'lefthook.yml': JSON.stringify({
      'pre-push': { jobs: [{ run: `sh -c '${line}' -- ${list}`, glob: '*.txt' }] },
    }),
  }),
};

function pushing(files) {
  const repo = open(files, '-t', 'pre-push');
  addOrigin(repo);
  const control = sandbox.folder(`${repo.dir}.control`);
  return Object.assign(repo, {
    add: (more) => (repo.stage(more).commit(), repo),
    on: (...args) => (repo.git('switch', '-q', ...args), repo),
    /** The exit code, and then each line that the hooks logged. */
    push(...args) {
      control.write({ seen: '' });
      const { code } = repo.run(['git', 'push', '-q', 'origin', ...args]);
      return [code, ...repo.seen().split('\n').slice(0, -1)];
    },
  });
}

t.test('a branch that is not checked out is judged by its own content alone', async (t) => {
  const line = '! grep bad "$@" helper';
  const configs = {
    'pre-commit': PUSH_CONFIGS['pre-commit'](line),
    lefthook: PUSH_CONFIGS.lefthook(line),
    'lefthook, all files': PUSH_CONFIGS.lefthook(line, '{all_files}'),
    'lefthook, no files': PUSH_CONFIGS.lefthook('! grep bad *.txt helper', ''),
  };
  for (const [kind, config] of Object.entries(configs)) {
    const repo = pushing({ ...config, helper: '', 'a.txt': '' });
    repo.on('-c', 'good').add({ 'a.txt': 'fine\n' });
    repo.on('-c', 'poor', 'main').add({ 'only.txt': 'bad\n' }).on('main');
    t.same(repo.push('poor'), [1], kind);
    repo.add({ 'a.txt': 'bad\n', helper: 'bad\n' });
    t.same(repo.push('good'), [0], kind);
    t.equal(repo.git('status', '--short'), '');
  }
});

t.test('a script that the pushed commit lacks is still found', async (t) => {
  const repo = pushing({ 'a.txt': '' });
  repo.on('-c', 'old').add({ 'a.txt': 'fine\n' }).on('main');
  repo.add({ ...PUSH_CONFIGS.lefthook('./lint "$@"'), lint: `#!/bin/sh\n${LOG}\n` });
  t.same(repo.push('old'), [0, 'a.txt']);
});

t.test('a pre-push fixer does not get a file that has become private', async (t) => {
  for (const [format, config] of Object.entries(PUSH_CONFIGS)) {
    const repo = pushing(config(`${LOG}; ${FIX}`)).add({ 'local.txt': 'bad\n' });
    repo.git('rm', '-q', '--cached', 'local.txt');
    repo.add({ '.gitignore': 'local.txt\n', 'z.txt': '' }).add({ 'a.txt': '' });
    t.same(repo.push('main'), [0, 'a.txt z.txt'], format);
    t.equal(repo.read('local.txt'), 'bad\n');
  }
});

t.test('merges: a topic is checked on its way into main, and not blamed for main', async (t) => {
  for (const [format, config] of Object.entries(PUSH_CONFIGS)) {
    const repo = pushing(config(`${LOG}; ${REFUSE_BAD}`));
    repo.on('-c', 'topic').add({ 'topic.txt': 'bad\n' }).push('--no-verify', 'topic');
    repo.on('-c', 'other', 'main').add({ 'other.txt': '' }).push('other');
    repo.on('main').git('merge', '-q', '--no-ff', '--no-edit', 'topic');
    t.same(repo.push('main'), [1, 'topic.txt'], format);

    repo.push('--no-verify', 'main');
    repo.on('other').git('merge', '-q', '--no-edit', 'main');
    t.same(repo.add({ 'more.txt': '' }).push('other'), [0, 'more.txt'], format);
  }
});

t.test('a guard that takes no files runs on a forced rewind', async (t) => {
  const guard = '[ "$(git branch --show-current)" != main ]';
  const configs = {
    lefthook: { 'lefthook.yml': JSON.stringify({ 'pre-push': { jobs: [{ run: guard }] } }) },
    'pre-commit': localHooks([shell('guard', guard, { always_run: true, pass_filenames: false })]),
  };
  for (const [format, config] of Object.entries(configs)) {
    const repo = pushing({ ...config, 'a.txt': '' }).add({ 'a.txt': 'two\n' });
    repo.push('--no-verify', 'main');
    t.same(repo.push('-f', 'HEAD~1:main'), [1], format);
    repo.git('reset', '-q', '--hard', 'HEAD~1');
    t.same(repo.push('-f', 'main'), [1], format);
  }
});

t.test(
  'tags on the way do not repeat a step that takes no files, and notes are no files',
  async (t) => {
    const once = shell('once', 'echo once >> "$CONTROL/seen"', {
      always_run: true,
      pass_filenames: false,
    });
    const repo = pushing(localHooks([once, shell('files', LOG)]));
    for (const name of ['v1', 'v2', 'v3']) repo.add({ [name]: '' }).git('tag', name);
    t.same(repo.push('--tags'), [0, 'v1', 'v1 v2', 'once', 'v1 v2 v3']);
    repo.git('notes', 'add', '-m', 'a note');
    t.same(repo.push('refs/notes/commits'), [0]);
  },
);
