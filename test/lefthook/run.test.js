// `hookd run` beside `lefthook run`.
import t from 'tap';
import { besideLefthook, config } from './peer.js';

const side = besideLefthook(t);

/** Run either tool, and say whether it passed and what ran. */
function run(repo, isHookd, ...args) {
  const { code } = isHookd ? repo.hookd('run', ...args) : repo.run(['lefthook', 'run', ...args]);
  return [code === 0 ? 'passed' : 'failed', ...repo.log()];
}

t.test("a hook's name wins over a job's", async (t) => {
  const files = config({
    'pre-commit': { jobs: [{ name: 'lint', run: 'rec job' }] },
    lint: { jobs: [{ run: 'rec hook' }] },
  });
  side.agree(t, files, (repo, isHookd) => run(repo.stage({ a: '' }), isHookd, 'lint'), [
    'passed',
    '[hook]',
  ]);
});

t.test('flags', async (t) => {
  const jobs = [
    { name: 'lint', tags: ['style'], glob: '*.js', run: 'rec lint {staged_files}' },
    { name: 'fix', glob: '*.txt', run: 'fix {staged_files}', stage_fixed: true },
  ];
  const cases = [
    [[], {}, ['passed']],
    [['--force', '--job', 'lint'], {}, ['passed', '[lint]']],
    [
      ['--exclude', 'web/*', '--tag', 'style'],
      { 'a.js': '', 'web/b/c.js': '' },
      ['passed', '[lint][a.js]'],
    ],
    [
      ['--file', 'lefthook.yml', '--file', 'b.js'],
      { 'a.js': '', 'b.js': '' },
      ['passed', '[lint][b.js]'],
    ],
    [[], { 'a.txt': 'x\n' }, ['passed']],
    [['--no-stage-fixed'], { 'a.txt': 'x\n' }, ['passed', 'a.txt']],
    [['--fail-on-changes', '--no-stage-fixed'], { 'a.txt': 'x\n' }, ['failed', 'a.txt']],
  ];
  for (const [flags, files, expected] of cases) {
    const play = (repo, isHookd) => [
      ...run(repo.stage({ other: '', ...files }), isHookd, 'pre-commit', ...flags),
      ...repo.git('diff', '--name-only').split('\n').filter(Boolean),
    ];
    side.agree(t, config({ 'pre-commit': { jobs } }), play, expected);
  }
});
