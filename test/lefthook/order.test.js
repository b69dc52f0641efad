import t from 'tap';
import { committed } from '../support/side-by-side.js';
import { besideLefthook, config, preCommit } from './peer.js';

const both = besideLefthook(t);
let edits = 0;
const commitEdit = (repo, env) => committed(repo.stage({ a: `${++edits}\n` }), env);
const named = (name, fields) => ({ name, run: `rec ${name}`, ...fields });

t.test('setup, jobs, commands by priority and name, then scripts', async (t) => {
  const priorities = { b: 0, a: 0, B: 0, '10x': 0, '9x': 0, z: 2, y: '1' };
  const commands = Object.entries(priorities).map(([id, priority]) => [
    id,
    { run: `rec ${id}`, priority },
  ]);
  const files = {
    ...config({
      'pre-commit': {
        scripts: { 'one.sh': { runner: 'sh' }, two: { priority: 1, args: 'x {staged_files}' } },
        commands: Object.fromEntries(commands),
        jobs: [{ run: 'rec job; exit 1' }, { script: 'two', glob: '*.py' }],
        setup: [{ run: 'rec setup; false' }, { run: 'rec never' }],
      },
    }),
    '.lefthook/pre-commit/one.sh': 'rec one\n',
    '.lefthook-local/pre-commit/one.sh': 'rec local one\n',
    '.lefthook/pre-commit/two': '#!/bin/sh\nrec two "$@"\n',
  };
  const order = ['setup', 'job', 'two', 'y', 'z', '9x', '10x', 'B', 'a', 'b'].map(
    (id) => `[${id}]`,
  );
  both.agree(t, files, (repo) => commitEdit(repo), [
    'refused',
    ...order,
    '[two][x][a]',
    '[one]',
    '[local][one]',
  ]);
});

t.test('a pipe breaks, in its own group only', async (t) => {
  const fails = { run: 'false' };
  const jobs = [
    {
      group: {
        piped: true,
        jobs: [named('a'), fails, named('idle', { glob: '*.py' }), named('no')],
      },
    },
    named('b'),
    { group: { piped: true, jobs: [{ group: { jobs: [fails, named('c')] } }, named('no')] } },
  ];
  both.agree(t, preCommit(jobs), (repo) => commitEdit(repo), ['refused', '[a]', '[b]', '[c]']);
});

t.test('parallel jobs overlap', async (t) => {
  const meet = (mine, other) => ({
    run: `touch ../${mine}; until [ -e ../${other} ]; do sleep 0.05; done; rec met`,
    timeout: '1m',
  });
  const files = preCommit([meet('x', 'y'), meet('y', 'x')], { parallel: true });
  both.agree(t, files, (repo) => commitEdit(repo), ['passed', '[met]', '[met]']);
});

t.test('what cannot be run fails its own hook only', async (t) => {
  const files = config({
    a: { jobs: [{ name: 'hollow', skip: true }] },
    b: { jobs: [{ script: 'absent' }] },
    c: { parallel: true, piped: true, jobs: [named('no')] },
    d: { jobs: [{ run: 'sleep 60', timeout: '50ms' }] },
    e: { jobs: [{ run: 'false', fail_text: 'Try harder.' }] },
    fine: {
      jobs: [
        { script: 'absent', skip: true },
        { name: 'fine', run: 'echo Hello.' },
      ],
    },
  });
  const play = (repo, isHookd) =>
    ['a', 'b', 'c', 'd', 'e', 'fine'].map((hook) => {
      const { code, output } = isHookd
        ? repo.hookd('run', hook)
        : repo.run(['lefthook', 'run', hook]);
      return [code, ...(/Try harder\.|^Hello\./m.exec(output) ?? [])].join();
    });
  both.agree(t, files, play, ['1', '1', '1', '1', '1,Try harder.', '0,Hello.']);
});

t.test('skip and only', async (t) => {
  const jobs = [
    named('true', { skip: true }),
    named('main', { only: [{ ref: 'ma*' }] }),
    named('topic', { only: [{ ref: 'topic/*' }, 'rebase'] }),
    named('no-merge', { skip: 'merge' }),
    named('merged', { only: ['merge-commit'] }),
    { run: 'touch ../made' },
    named('made', { only: [{ run: 'rm ../made' }], root: '', env: { PATH: '$PATH' } }),
    { skip: [{ run: 'rec asked' }], group: { jobs: [named('x'), named('y')] } },
  ];
  const play = (repo) => {
    const onMain = commitEdit(repo);
    repo.git('checkout', '-qb', 'topic/a/b', 'HEAD~');
    repo.stage({ b: '' }).git('commit', '-qnm', 'b');
    repo.git('merge', '-q', '--no-commit', 'main');
    return [onMain, committed(repo), commitEdit(repo)].map((log) => log.join(''));
  };
  both.agree(t, preCommit(jobs), play, [
    'passed[main][no-merge][made][asked]',
    'passed[topic][made][asked]',
    'passed[topic][no-merge][merged][made][asked]',
  ]);
});

t.test('tags and the variables that turn jobs off', async (t) => {
  const jobs = [
    named('a', { tags: 'slow' }),
    named('b', { tags: ['docs'] }),
    { name: 'set', tags: ['web'], group: { jobs: [named('c')] } },
    named('d'),
  ];
  const hook = { exclude_tags: ['slow'], skip: [{ run: 'test -n "$OFF"' }] };
  const envs = [
    {},
    { LEFTHOOK_EXCLUDE: 'web,d' },
    { LEFTHOOK_EXCLUDE: 'set' },
    { LEFTHOOK: '0' },
    { LEFTHOOK: 'false' },
    { OFF: '1' },
  ];
  const play = (repo) => envs.map((env) => commitEdit(repo, env).join(''));
  both.agree(t, preCommit(jobs, hook), play, [
    'passed[b][c][d]',
    'passed[b]',
    'passed[b][d]',
    'passed',
    'passed',
    'passed',
  ]);
});

t.test('a tag chooses among the jobs of one hook', async (t) => {
  const jobs = [named('a', { tags: 'x' }), named('b'), named('c', { tags: 'x', only: 'merge' })];
  const files = preCommit(jobs, {}, { other: { jobs: [named('d', { tags: 'x' })] } });
  const play = (repo, isHookd) => {
    repo.stage({ a: '' });
    if (isHookd) repo.hookd('run', '--group', 'x');
    else repo.run(['lefthook', 'run', 'pre-commit', '--tag', 'x']);
    return repo.log();
  };
  both.agree(t, files, play, ['[a]']);
});

t.test('env and rc', async (t) => {
  const files = {
    'lefthook.yml': `
rc: '"\${RC:-./my rc}"'
pre-commit:
  jobs:
    - env: {A: outer, B: outer}
      group:
        jobs:
          - run: rec "$A" "$B" "$lower" "$YES" "$WORD" "$FROM_RC" "$UNEXPORTED"
            env: {B: '$FROM_RC/\${NONE}x', lower: 1.10, YES: true, WORD: yes}
    - {name: excluded, run: rec no}
`,
    'my rc': 'export FROM_RC=rc LEFTHOOK_EXCLUDE=excluded\nUNEXPORTED=1\n',
    passes: 'exit 0\n',
    fails: 'exit 3\n',
  };
  const play = (repo) =>
    [{}, { RC: './passes' }, { RC: './fails' }].map((env) => commitEdit(repo, env).join(''));
  both.agree(t, files, play, ['passed[outer][rc/x][1.1][1][yes][rc][]', 'passed', 'refused']);
});
