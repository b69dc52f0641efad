import t from 'tap';
import { committed } from '../support/side-by-side.js';
import { besideLefthook, preCommit } from './peer.js';

const both = besideLefthook(t);
const BODY = '\n1\n2\n3\n4\n';
const state = (repo, names) =>
  names.map((name) => `${repo.git('show', `:${name}`)}|${repo.read(name)}`);

t.test('stage_fixed stages the files of the jobs that pass', async (t) => {
  const jobs = [
    { run: 'fix {staged_files}', glob: 'a', stage_fixed: true },
    { run: 'fix {staged_files}', glob: 'b' },
    { run: 'fix {staged_files}; false', glob: 'c', stage_fixed: true },
    { run: 'fix d ../e', glob: 'web/*', root: 'web/', stage_fixed: true },
    { run: 'fix f' },
    { run: 'true', glob: 'f', stage_fixed: true },
  ];
  const names = ['a', 'b', 'c', 'web/d', 'e', 'f'];
  const play = (repo) => {
    repo.stage(Object.fromEntries(names.map((name) => [name, 'x\n'])));
    return [...committed(repo), state(repo, names).join(' ').replaceAll('\n', '')];
  };
  both.agree(t, preCommit(jobs), play, ['refused', 'X|X x|X x|X X|X x|X X|X']);
});

t.test('a fix is staged though a parallel job ends in the middle of it', async (t) => {
  const jobs = [
    {
      run: 'fix {staged_files}; until [ -e ../ended ]; do sleep 0.05; done; sleep 0.3',
      glob: 'a',
      stage_fixed: true,
    },
    { run: 'until grep -q X a; do sleep 0.05; done; touch ../ended' },
  ];
  const play = (repo) => [...committed(repo.stage({ a: 'x\n' })), repo.git('show', 'HEAD:a')];
  both.agree(t, preCommit(jobs, { parallel: true }), play, ['passed', 'X\n']);
});

t.test('partly staged files are hidden, and get their edits back', async (t) => {
  const jobs = [
    { run: 'rec $(tail -n 1 a) $(tail -n 1 b)' },
    { run: 'fix {staged_files}', glob: 'a', stage_fixed: true },
    { run: 'fix {staged_files} && git add {staged_files}', glob: 'b' },
  ];
  const play = (repo) => {
    repo
      .stage({ a: `x${BODY}`, b: `x${BODY}` })
      .write({ a: `x${BODY}mine\n`, b: `x${BODY}mine\n` });
    return [...committed(repo), ...state(repo, ['a', 'b'])];
  };
  const merged = `X${BODY}|X${BODY}mine\n`;
  both.agree(t, preCommit(jobs), play, ['passed', '[4][4]', merged, merged]);
});

t.test('a file with nothing staged keeps its edits in view', async (t) => {
  const files = { ...preCommit([{ run: 'rec $(cat b)' }]), b: 'old\n' };
  both.agree(t, files, (repo) => committed(repo.stage({ a: '' }).write({ b: 'new\n' })), [
    'passed',
    '[new]',
  ]);
});

t.test('fail_on_changes', async (t) => {
  const jobs = [{ run: 'fix {staged_files}', stage_fixed: true }];
  const play = (repo) => {
    const inCi = repo.stage({ a: 'x\n' }).run(['git', 'commit', '-qm', 'a'], { env: { CI: '1' } });
    const refused = [inCi.code, /\+.*X/.test(inCi.output), ...state(repo, ['a'])];
    return [...refused, ...committed(repo.stage({ a: 'y\n' })), ...state(repo, ['a'])];
  };
  both.agree(t, preCommit(jobs, { fail_on_changes: 'ci' }), play, [
    1,
    true,
    'X\n|X\n',
    'passed',
    'Y\n|Y\n',
  ]);
});

t.test('under hookd, stage_fixed never stages an edit that was not staged', async (t) => {
  const jobs = [{ run: 'fix {all_files}', glob: '?', stage_fixed: true }];
  const repo = both.repo({ ...preCommit(jobs), a: `x${BODY}`, b: `x${BODY}` }).install();
  repo.write({ a: `x${BODY}mine\n` });
  t.strictSame(committed(repo), ['passed']);
  t.notMatch(repo.git('show', 'HEAD:a'), 'mine');
  t.equal(repo.read('a'), `X${BODY}mine\n`);
  t.equal(repo.git('show', 'HEAD:b'), `X${BODY}`);
});

t.test('hookd check changes nothing, and hookd fix stages nothing', async (t) => {
  const jobs = [{ run: 'fix {files}', files: 'echo lefthook.yml', stage_fixed: true }];
  const repo = both.repo({ ...preCommit(jobs), a: 'x\n' }).write({ a: 'y\n' });
  t.match(repo.hookd('check'), { code: 1, stdout: /would change a/ });
  t.equal(repo.read('a'), 'y\n');
  t.equal(repo.hookd('fix').code, 0);
  t.strictSame(state(repo, ['a']), ['x\n|Y\n']);
});
