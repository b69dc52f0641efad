import fs from 'node:fs';
import t from 'tap';
import { CLI, waitFor } from '../support/sandbox.js';
import { addOrigin, committed } from '../support/side-by-side.js';
import { onTerminal } from '../support/terminal.js';
import { needs } from '../support/tools.js';
import { besideLefthook, config, preCommit } from './peer.js';

const both = besideLefthook(t);
const COMMIT = ['git', 'commit', '-qm', 'x'];

t.test('a hook run by name gets arguments and input', async (t) => {
  const jobs = [{ run: 'rec {2} {0} $(cat)', use_stdin: true }, { run: 'rec none $(cat)' }];
  const play = (repo, isHookd) => {
    const command = isHookd ? [process.execPath, CLI] : ['lefthook'];
    const { code } = repo.run([...command, 'run', 'own', '--', '-a', 'b'], { input: 'in\n' });
    return [code, ...repo.log()];
  };
  both.agree(t, config({ own: { jobs } }), play, [0, '[b][-a][b][in]', '[none]']);
});

t.test('follow prints output as it comes, and once', async (t) => {
  const run = 'echo early; until test -e ../go; do sleep 0.05; done; printf late; false';
  const repo = both.repo(preCommit([{ name: 'slow', run, fail_text: 'Advice' }], { follow: true }));
  const git = repo.install().stage({ a: '' }).start(COMMIT);
  await waitFor(() => git.output.includes('early'));
  repo.write({ '../go': '' });
  t.match(await git.done, {
    code: 1,
    output: /^slow:\nearly\nlate\nslow\.+Failed\n- hook id: slow\n- exit code: 1\n\nAdvice\n\n$/,
  });
});

t.test('an interactive job reads the terminal', needs('python3'), async (t) => {
  const run = 'printf "Sure%s " "?"; read answer; test "$answer" = yes';
  const repo = both.repo(preCommit([{ name: 'ask', run, interactive: true }]));
  repo.install().stage({ a: '' });
  for (const [answer, code] of Object.entries({ no: 1, yes: 0 })) {
    const git = onTerminal(repo, COMMIT);
    await waitFor(() => git.output.includes('Sure? '));
    git.stdin.write(`${answer}\n`);
    t.equal((await git.done).code, code);
  }
});

t.test('the real Git LFS uploads in a push', needs('git-lfs'), async (t) => {
  const play = (repo) => {
    addOrigin(repo);
    repo.git('lfs', 'install', '--local', '--skip-repo');
    repo.stage({ '.gitattributes': '*.bin filter=lfs -text\n', 'a.bin': 'large' }).commit();
    const { code } = repo.run(['git', 'push', '-q']);
    const stored = fs.readdirSync(repo.path('../origin.git/lfs/objects'), { recursive: true });
    return [code, stored.filter((name) => /[\da-f]{64}$/.test(name)).length, ...repo.log()];
  };
  both.agree(t, config({ 'pre-push': { jobs: [{ run: 'rec job' }] } }), play, [0, 1, '[job]']);
});

t.test('lint-staged and other jobs stage their fixes apart', async (t) => {
  const jobs = [
    { run: 'fix {staged_files}', glob: '*.md', stage_fixed: true },
    { run: 'npx lint-staged' },
    { run: 'test -z "$LATER"' },
  ];
  const tasks = JSON.stringify({ '*.js': ['fix', 'sh -c "test -z $WITHIN"'] });
  for (const [failing, script] of Object.entries({ LATER: 'B\n', WITHIN: 'b\n' })) {
    const repo = both.repo({ ...preCommit(jobs), '.lintstagedrc': tasks }).install();
    t.same(committed(repo.stage({ 'a.md': 'a\n', 'b.js': 'b\n' }), { [failing]: '1' }), [
      'refused',
    ]);
    t.same([repo.git('show', ':a.md'), repo.git('show', ':b.js')], ['A\n', script], failing);
  }
});
