import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { isRunning, localHooks, ROOT, Sandbox, waitFor } from '../../support/sandbox.js';
import { needs, nodeTools } from '../../support/tools.js';

const modules = await nodeTools(['husky@9.1.7', 'simple-git-hooks@2.14.0', 'lefthook@2.2.4']);
const REPLAY = [process.execPath, path.join(ROOT, 'test/bench/run.js'), 'replay'];
const REFUSE_BAD = '! grep -q bad a.js';

/** A project with these commits, and the ids of the commits. The config comes last. */
function project(t, config, changes) {
  const sandbox = new Sandbox(t);
  sandbox.env.TMPDIR = sandbox.folder('tmp').dir;
  const repo = sandbox.repo({ '.gitignore': 'node_modules\n', 'a.js': '' }, { name: 'a project' });
  fs.cpSync(modules, repo.path('node_modules'), {
    recursive: true,
    verbatimSymlinks: true,
    filter: (file) => !path.basename(file).startsWith('lefthook'),
  });
  const ids = [...changes, config].map((files) => {
    repo.stage(files).commit();
    return repo.git('rev-parse', '--short', 'HEAD').trim();
  });
  return { repo, ids };
}

const replay = (repo, ...args) => repo.run([...REPLAY, '.', '--warm-up', '0', ...args]);

/** The report's rows about commits, without the times. */
function rows(output) {
  const row = /^\| (\w+(?: \(warm-up\))?) \| \d+ \| (\w+), .* \| (\w+), .* \| (.*) \|$/gm;
  return [...output.matchAll(row)].map((match) => match.slice(1));
}

/** A line for a hook, which notes the daemon's pid for `daemonOf`. */
const noteDaemon = (repo) => `ls "$HOOKD_HOME"/daemons/* > '${repo.path('../daemon')}'`;

const daemonOf = (repo) => Number.parseInt(repo.read('../daemon'));

t.test('commits to source are replayed, and the checkout is left as it was', async (t) => {
  const { repo, ids } = project(
    t,
    { '.husky/pre-commit': `sh node_modules/note\n${REFUSE_BAD}\n` },
    [
      { 'a.js': 'too old' },
      { 'a.js': 'first' },
      { 'a.js': 'bad' },
      { 'README.md': 'No source.' },
      { 'a.js': 'with a lock file', 'package-lock.json': '{}' },
      { 'a.js': 'good', 'b.js': '' },
    ],
  );
  // Installed files name the checkout by its absolute path, and must name the copy instead.
  fs.symlinkSync(repo.path('a.js'), repo.path('node_modules/link'));
  repo.write({
    'node_modules/note': `set -e\n${noteDaemon(repo)}\ncmp a.js '${repo.path('a.js')}'\ncmp a.js node_modules/link\n`,
  });
  const state = () => [repo.git('reflog', '--all'), repo.read('.git/config'), repo.read('a.js')];
  const before = state();

  const { code, stdout, output } = replay(repo, '--commits', '2', '--warm-up', '1', '--pause');
  t.equal(code, 0, output);
  t.same(rows(stdout), [
    [`${ids[1]} (warm-up)`, 'passed', 'passed', 'none'],
    [ids[2], 'refused', 'refused', 'none'],
    [ids[5], 'passed', 'passed', 'none'],
  ]);
  t.match(stdout, /\| pre-commit: pre-commit \| .* \| \d+% \| process \(2\) \| .+ \(2\) \|/);
  t.match(stdout, /\| a project \| 2 \| .* \| [\d.]+x \| [1-9]\d+ MB \|/);
  t.same(state(), before);
  t.notOk(isRunning(daemonOf(repo)), 'the daemon is gone');
  t.same(fs.readdirSync(repo.sandbox.env.TMPDIR), [], 'so are the copies');
});

t.test('a differing verdict or tree is reported', async (t) => {
  // The hook tells the two copies apart by their folders.
  const hook = `[ "$(basename "$(dirname "$PWD")")" = hookd ] || exit 0
if grep -q fix a.js; then echo fixed > a.js; git add a.js; fi
if grep -q litter a.js; then echo > litter; fi
if grep -q bad a.js; then echo No good; exit 1; fi
`;
  const changes = ['bad', 'fix', 'litter'].map((text) => ({ 'a.js': text }));
  const { repo, ids } = project(t, { '.husky/pre-commit': hook }, changes);
  const { code, stdout } = replay(repo);
  t.equal(code, 1);
  t.same(rows(stdout), [
    [ids[0], 'passed', 'refused', 'verdict, committed tree'],
    [ids[1], 'passed', 'passed', 'committed tree, index, work tree'],
    [ids[2], 'passed', 'passed', 'work tree'],
  ]);
  t.match(stdout, new RegExp(`hookd refused ${ids[0]}:[^]*No good`));
});

const CONFIGS = {
  'simple-git-hooks': {
    'package.json': JSON.stringify({ 'simple-git-hooks': { 'pre-commit': REFUSE_BAD } }),
  },
  lefthook: { 'lefthook.yml': `pre-commit:\n  jobs:\n    - run: '${REFUSE_BAD}'\n` },
  prek: localHooks([{ id: 'bad', entry: `sh -c '${REFUSE_BAD}'` }]),
};
for (const [peer, config] of Object.entries(CONFIGS)) {
  t.test(
    `${peer} is the peer for its config`,
    peer === 'prek' ? needs('python3') : {},
    async (t) => {
      const { repo, ids } = project(t, config, [{ 'a.js': 'bad' }, { 'a.js': 'good' }]);
      const { code, stdout, output } = replay(repo);
      t.equal(code, 0, output);
      t.match(stdout, `| Commit | Files | ${peer} | hookd |`);
      t.same(rows(stdout), [
        [ids[0], 'refused', 'refused', 'none'],
        [ids[1], 'passed', 'passed', 'none'],
      ]);
    },
  );
}

t.test('an interrupted replay stops its daemon', async (t) => {
  const { repo } = project(t, { '.husky/pre-commit': 'sh node_modules/note\n' }, [{ 'a.js': '1' }]);
  repo.write({ 'node_modules/note': `${noteDaemon(repo)}\nexec sleep 600\n` });
  const child = repo.start([...REPLAY, '.', '--warm-up', '0']);
  await waitFor(() => repo.exists('../daemon') && daemonOf(repo));
  process.kill(-child.pid, 'SIGINT');
  t.equal((await child.done).code, 130);
  t.notOk(isRunning(daemonOf(repo)));
  t.same(fs.readdirSync(repo.sandbox.env.TMPDIR), []);
});

t.test('what cannot be replayed is refused, with the remedy', async (t) => {
  const { repo } = project(t, { '.husky/pre-commit': 'true\n' }, [{ 'a.js': '1' }]);
  const refuses = (result, stderr) => t.match(result, { code: 2, stderr });
  refuses(replay(repo, '--commits', 'few'), /--commits takes a whole number from 1, not "few"/);
  refuses(replay(repo, '--warm-up', '1'), /Fetch more history, or lower --warm-up/);
  refuses(replay(repo.sandbox.folder('plain')), /not the root of a clone.*git clone/);
  fs.rmSync(repo.path('node_modules'), { recursive: true });
  refuses(replay(repo), /Install the project's dependencies/);
  repo.write({ 'a.js': 'An edit.', 'new.js': '' });
  refuses(replay(repo), /uncommitted work[^]*a\.js[^]*new\.js\nCommit it, or replay a fresh clone/);
});
