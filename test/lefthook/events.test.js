import fs from 'node:fs';
import t from 'tap';
import { GIT_EVENTS } from '../../dist/daemon/git/events.js';
import { addOrigin, committed } from '../support/side-by-side.js';
import { besideLefthook, config, preCommit } from './peer.js';

const both = besideLefthook(t);
const runs = (...lines) => ({ jobs: lines.map((run) => ({ run })) });
const READ_REFS = { run: 'while read -r a b c d; do rec stdin "$c"; done', use_stdin: true };

t.test("git's arguments", async (t) => {
  const files = {
    ...config({
      'prepare-commit-msg': { jobs: [{ run: 'rec {0} "{0}" {2} {3}' }, { script: 's' }] },
      'commit-msg': runs('rec {1} {staged_files}', 'grep -q change {1}'),
      'post-commit': { jobs: [{ run: 'rec done', glob: '*.py' }, { run: 'rec {staged_files}' }] },
      'post-checkout': runs('rec checkout {3}'),
    }),
    '.lefthook/prepare-commit-msg/s': '#!/bin/sh\nrec script "$@"\n',
  };
  const play = (repo) => {
    const log = committed(repo.stage({ a: '' }));
    repo.git('checkout', '-qb', 'topic');
    return [...log, ...repo.log(), repo.run(['git', 'commit', '--allow-empty', '-m', 'no']).code];
  };
  const file = '.git/COMMIT_EDITMSG';
  both.agree(t, files, play, [
    'passed',
    `[${file}][message][${file}][message][message][{3}]`,
    `[script][${file}][message]`,
    `[${file}][a]`,
    '[done]',
    '[checkout][1]',
    1,
  ]);
});

t.test('pre-push', async (t) => {
  const jobs = [
    { run: 'rec {1} {push_files}' },
    { run: 'rec no', glob: '*.py' },
    READ_REFS,
    READ_REFS,
    { run: 'rec "$(cat)"' },
  ];
  const play = (repo, isHookd) => {
    addOrigin(repo);
    for (const name of ['a', 'b']) repo.stage({ [name]: '' }).git('commit', '-qm', name);
    if (isHookd) repo.hookd('run', 'pre-push', '--remote-name', 'origin');
    else repo.run(['lefthook', 'run', 'pre-push', 'origin']);
    const byHand = repo.log();
    repo.git('push', '-q');
    const pushed = repo.log();
    repo.git('push', '-q');
    return [byHand, pushed, repo.log()].map((log) => log.join(' '));
  };
  both.agree(t, config({ 'pre-push': { jobs } }), play, [
    '[origin][a][b] []',
    '[origin][a][b] [stdin][refs/heads/main] [stdin][refs/heads/main] []',
    '',
  ]);
});

t.test('Git LFS', async (t) => {
  const lfs = both.sandbox.folder('lfs').write({
    'git-lfs': '#!/bin/sh\nrec lfs "$1" "$2" $(cut -d" " -f1)\nexit "${LFS_EXIT:-0}"\n',
  });
  const push = (repo, env) => {
    repo.stage({ a: String(Math.random()) }).git('commit', '-qm', 'a');
    const PATH = `${lfs.dir}:${both.sandbox.env.PATH}`;
    return [repo.run(['git', 'push', '-q'], { env: { PATH, ...env } }).code, ...repo.log()].join(
      '',
    );
  };
  const files = config({ 'pre-push': runs('rec job') });
  const play = (repo) => {
    addOrigin(repo);
    const optional = push(repo, { LFS_EXIT: '1' });
    const required = push(repo.write({ '.lfsconfig': '' }), { LFS_EXIT: '1' });
    return [optional, required, push(repo.write(config({ skip_lfs: true }, 'lefthook-local.yml')))];
  };
  const call = '[lfs][pre-push][origin][refs/heads/main]';
  both.agree(t, files, play, [`0${call}[job]`, `1${call}`, '0[job]']);

  const chained = both.repo(files);
  addOrigin(chained);
  chained.write({ '.git/hooks/pre-push': '#!/bin/sh\ngit lfs pre-push "$@"\n' }).install();
  t.equal(push(chained), `0${call}[job]`, "Git LFS's own hook is not run a second time");
});

t.test('under hookd, the hooks of a bare repository', async (t) => {
  const server = both.repo(undefined, { init: ['--bare'] });
  server.write(
    config({
      'pre-receive': { jobs: [READ_REFS] },
      update: runs('rec update {1}', 'test {1} != refs/heads/locked'),
      'post-receive': { jobs: [READ_REFS] },
      'post-update': runs('rec updated {0}'),
    }),
  );
  server.install();
  const client = both.repo({ a: '' });
  const odd = 'refs/heads/$(false);x';
  t.equal(client.run(['git', 'push', server.dir, `main:${odd}`]).code, 0);
  t.strictSame(server.log(), [
    `[stdin][${odd}]`,
    `[update][${odd}]`,
    `[stdin][${odd}]`,
    `[updated][${odd}]`,
  ]);
  t.match(client.run(['git', 'push', server.dir, 'main:locked']), {
    code: 1,
    output: /hook declined/,
  });
});

t.test('under hookd, every hook of git gets a shim that runs it', async (t) => {
  const repo = both.repo(
    config(Object.fromEntries(GIT_EVENTS.map((event) => [event, { jobs: [{ script: 's' }] }]))),
  );
  repo
    .write(
      Object.fromEntries(GIT_EVENTS.map((event) => [`.lefthook/${event}/s`, `rec ${event}\n`])),
    )
    .install();
  for (const event of GIT_EVENTS) repo.run([`.git/hooks/${event}`, 'x', 'y'], { input: '' });
  t.strictSame(
    repo.log(),
    GIT_EVENTS.map((event) => `[${event}]`),
  );
});

t.test("hookd install over lefthook's own", async (t) => {
  const hooks = { 'pre-commit': runs('rec once', 'lefthook run lint'), lint: runs('rec lint') };
  const repo = both.repo({ ...config(hooks), 'lefthook-local.yml': '' });
  both.peer.install(repo);
  const { output } = repo.hookd('install');
  t.match(output, /hookd takes the place of lefthook/);
  t.notMatch(output, /Ignoring/);

  repo.stage(config({ ...hooks, 'post-merge': runs('true'), 'commit-msg': runs('true') }));
  t.match(repo.commit(), {
    code: 0,
    output: /post-merge, commit-msg will not run until you run `hookd install`/,
  });
  t.strictSame(repo.log(), ['[once]', '[lint]']);
  t.match(fs.readFileSync(repo.path('.git/hooks/pre-commit'), 'utf8'), /hookd shim/);
  t.notMatch(repo.install().stage({ a: '' }).commit().output, /hookd install/);
});

t.test('under hookd, listing runs none of the commands', async (t) => {
  const asks = [{ run: 'rec asked' }];
  const files = preCommit(
    [{ name: 'job', run: 'rec {files}', files: 'rec listed', skip: asks }],
    { skip: asks },
    { rc: './rc' },
  );
  const repo = both.repo({ ...files, rc: 'rec rc\n' });
  t.match(repo.hookd('list'), { code: 0, stdout: /job/ });
  t.strictSame(repo.log(), []);
});

t.test('under hookd, output', async (t) => {
  const jobs = [
    { name: 'loud', run: 'echo Hello.' },
    { name: 'idle', run: 'false', skip: true },
  ];
  const repo = both.repo(preCommit(jobs)).install();
  const shown = (output, env) => {
    repo.stage({ a: String(Math.random()) }).write(config({ output }, 'lefthook-local.yml'));
    return repo.run(['git', 'commit', '-qm', 'a'], { env }).output.match(/loud|Hello|idle/g);
  };
  t.strictSame(shown(), ['loud', 'Hello', 'idle']);
  t.strictSame(shown(['summary']), ['loud']);
  t.strictSame(shown(false), null);
  t.strictSame(shown(false, { LEFTHOOK_OUTPUT: 'skips' }), ['idle']);
});
