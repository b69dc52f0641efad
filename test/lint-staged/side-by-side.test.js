import fs from 'node:fs';
import t from 'tap';
import { Sandbox } from '../support/sandbox.js';
import { compare, json, observe, sorted } from './twins.js';

const sandbox = new Sandbox(t);
const rc = (config) => ({ '.lintstagedrc.json': json(config) });
const each = (names, text = 'x\n') => Object.fromEntries(names.map((name) => [name, text]));
const LINES = '\n1\n2\n3\n4\n5\n6\n';

t.test('globs, file names and words', async (t) => {
  const globs = [
    '*.js',
    '*.{js}',
    '*.{{md,txt}}',
    'src/*.js',
    'src/**/*',
    './src/*.js',
    '!(*.js)',
    '!*.js',
    '**/.*',
    '*.JS',
    '[ab].js',
    '*.none',
  ];
  const config = Object.fromEntries(globs.map((glob, index) => [glob, `note ${index}`]));
  config['a.js'] = `note words "a b" --c="d e" 'f'g $HOME a\\ b && *`;
  const { log } = compare(
    t,
    sandbox,
    { ...rc(config), 'old.js': 'moved\n', 'gone.js': 'gone\n' },
    (repo) => {
      repo.stage(
        each([
          'a.js',
          '-dash.js',
          "it's $(a) b.js",
          'src/b.js',
          'src/deep/c.md',
          '.hidden',
          'src/.dot.js',
          'ü.txt',
        ]),
      );
      fs.symlinkSync('a.js', repo.path('link.js'));
      repo.git('add', 'link.js');
      repo.git('mv', 'old.js', 'new.js');
      repo.git('rm', '-q', 'gone.js');
      return sorted(observe(repo));
    },
  );
  t.ok(log.includes('3 in /repo: [/repo/src/.dot.js][/repo/src/b.js]'));
});

t.test('nested configs each get their own files, folder and binaries', async (t) => {
  const files = {
    'package.json': json({ 'lint-staged': { '*': 'note shadowed' } }),
    '.lintstagedrc': '"*.js": note root\n',
    'a/package.json': json({ 'lint-staged': { 'src/*.js': ['note a', 'own'] } }),
    'a/deep/.lintstagedrc.yml': '"*.md": note deep\n',
    'b/package.json': json({ devDependencies: { 'lint-staged': '16' } }),
    'c/package.yaml': 'lint-staged:\n  "*": git-note\n',
    'broken/package.json': '{',
    'broken/.lintstagedrc.json': '{"*": ',
  };
  const { log, output } = compare(t, sandbox, files, (repo) => {
    repo.write({
      'a/node_modules/.bin/own': '#!/bin/sh\nnote own\n',
      'node_modules/.bin/git-note': '#!/bin/sh\nnote git "$@"\n',
    });
    repo.stage(
      each([
        'r.js',
        'a/x.js',
        'a/src/y.js',
        'a/deep/z.js',
        'a/deep/z.md',
        'ab/x.js',
        'b/x.js',
        'c/x.js',
        'broken/x.js',
      ]),
    );
    return sorted(observe(repo));
  });
  t.equal(log.length, 5);
  t.match(output, /Passing over.*broken\/\.lintstagedrc\.json:1/);
});

t.test('a lone nested config runs in the root, and ../ reaches above a folder', async (t) => {
  const lone = compare(
    t,
    sandbox,
    {
      '.husky/pre-commit': 'lint-staged -r\n',
      'a/.lintstagedrc': '{"a/*": "note lone", "*.js": "note any"}',
    },
    (repo) => sorted(observe(repo.stage(each(['r.js', 'a/x.js'])))),
  );
  t.same(lone.log, ['any in /repo: [a/x.js]', 'lone in /repo: [a/x.js]']);
  const files = {
    '.husky/pre-commit': 'lint-staged --relative\n',
    ...rc({ '*': 'note root' }),
    'a/b/.lintstagedrc': '{"../**/*.js": "note up", "../../*.js": "note top", "*.js": "note own"}',
  };
  const up = compare(t, sandbox, files, (repo) =>
    sorted(observe(repo.stage(each(['r.js', 'a/x.js', 'a/c/y.js', 'a/b/z.js'])))),
  );
  t.ok(up.log.includes('top in /repo/a/b: [../../r.js]'));
});

t.test('fixes are staged, and unstaged work is hidden from partly staged files only', async (t) => {
  const files = {
    ...rc({
      '*.js': ['upper', 'show js', 'sh -c "show other other.txt; echo touched >> side.txt"'],
    }),
    ...each(['a.js', 'b.js', 'other.txt', 'side.txt'], `start${LINES}`),
  };
  const seen = compare(t, sandbox, files, (repo) => {
    repo.stage(each(['a.js', 'b.js'], `fixme${LINES}`));
    return observe(repo.write({ 'a.js': `fixme${LINES}mine\n`, 'other.txt': 'mine\n' }));
  });
  t.match(seen, {
    passed: true,
    committed: /\+FIXED[^]*\+FIXED/,
    unstaged: /\+mine[^]*\+mine[^]*\+touched/,
  });
  t.equal(seen.log[1], 'other: mine ');
});

t.test('a fix is staged even if another command was running when it was made', async (t) => {
  const config = {
    '*.js': [
      `sh -c 'upper "$0"; touch .git/fixed; until [ -e .git/ended ]; do sleep 0.02; done; sleep 0.3'`,
      'note next',
    ],
    '*.md': `sh -c 'until [ -e .git/fixed ]; do sleep 0.02; done; touch .git/ended'`,
  };
  const seen = compare(t, sandbox, rc(config), (repo) =>
    observe(repo.stage({ 'a.js': 'fixme\n', 'b.md': 'x\n' })),
  );
  t.match(seen.committed, '+FIXED');
});

t.test('a failure stops the commands after it, and nothing is staged', async (t) => {
  const seen = compare(t, sandbox, rc({ '*.js': ['upper', 'refuse', 'note never'] }), (repo) =>
    observe(repo.stage({ 'a.js': 'fixme\n' })),
  );
  t.match(seen, { passed: false, staged: /\+fixme/ });
  t.same(seen.log, ['refused']);
  t.equal(seen.unstaged, '', 'the fix is undone');
});

t.test('a fix that was undone is not offered for staging', async (t) => {
  // It logs nothing, since a command whose change is to be undone is run a second time.
  const seen = compare(t, sandbox, rc({ '*.js': `sh -c 'upper "$@"; false' sh` }), (repo) =>
    observe(repo.stage({ 'a.js': 'fixme\n' })),
  );
  t.match(seen.output, /are undone: a\.js/);
  t.notMatch(seen.output, /git add/);
});

t.test('fixes that undo the whole commit, and commit -a', async (t) => {
  const [empty, all] = compare(
    t,
    sandbox,
    { ...rc({ '*.js': 'upper' }), 'a.js': 'FIXED\n' },
    (repo) => [
      observe(repo.stage({ 'a.js': 'fixme\n' })),
      observe(repo.write({ 'a.js': 'fixme too\n' }), ['commit', '-qam', 'all']),
    ],
  );
  t.match(empty.output, 'the commit would be empty');
  t.match(all, { passed: true, committed: /\+FIXED too/, staged: /^$/, unstaged: /^$/ });
});

t.test('JavaScript configs', async (t) => {
  const files = {
    'lint-staged.config.mjs': `
      import fs from 'node:fs';
      import label from './label.cjs';
      const log = (text) => fs.appendFileSync(process.env.LOG, text + '\\n');
      export default Promise.resolve({
        '*.js': [(files) => files.map((file) => \`note \${label} "\${file}"\`), 'upper', async () => \`note \${process.env.WHO}\`, () => []],
        '*.md': { title: 'count', async task(files) { log(\`\${process.cwd()} \${files}\`); if (process.env.WHO === 'two') throw new Error('no'); } },
      });`,
    'label.cjs': "module.exports = 'first';\n",
    'sub/.lintstagedrc.cjs': 'module.exports = (files) => `note whole ${files.length}`;\n',
  };
  const [first, second, third] = compare(t, sandbox, files, (repo) => {
    const commit = (names, WHO) =>
      sorted(observe(repo.stage(each(names, `fixme ${WHO}\n`)), undefined, { WHO }));
    const seen = [commit(['a.js', 'b c.js', 'd.md', 'sub/e'], 'one')];
    repo.stage({ 'label.cjs': "module.exports = 'second';\n" });
    return [...seen, commit(['a.js', 'sub/e'], 'other'), commit(['d.md', 'sub/e'], 'two')].map(
      (one, index) => (index < 2 ? one : { passed: one.passed }),
    );
  });
  t.equal(first.log.length, 5);
  t.same(second.log, [
    'other in /repo: []',
    'second in /repo: [/repo/a.js]',
    'whole in /repo/sub: [1]',
  ]);
  t.notOk(third.passed);
});

t.test('flags', async (t) => {
  const files = {
    '.husky/pre-commit': 'lint-staged $FLAGS\n',
    ...rc({ '*.js': ['show js', 'upper'] }),
    'other.yml': '"*.js": [refuse, note after]\n"*": note last\n',
    'sub/.lintstagedrc': '"*.js": note sub\n',
    'a.js': 'FIXED\n',
  };
  const seen = compare(t, sandbox, files, (repo) => {
    const commit = (FLAGS, staged) => observe(repo.stage(staged), undefined, { FLAGS });
    return [
      commit('--allow-empty --quiet', { 'a.js': 'fixme\n' }),
      commit('--cwd sub --no-stash', each(['a.js', 'sub/b.js'])),
      commit('-c other.yml --concurrent false --continue-on-error -r', each(['sub/b.js'], 'y\n')),
      commit('--diff-filter=A', each(['new.js'])),
      commit('--fail-on-changes', { 'a.js': 'fixme again\n' }),
    ];
  });
  t.same(
    seen.map(({ passed }) => passed),
    [true, true, false, true, false],
  );
  t.same(
    seen.map(({ output }) => output.includes('Backing up')),
    [false, false, false, true, false],
    'the real one ran for --diff-filter alone',
  );
});

t.test('--fail-on-changes judges at the end, by what `git diff` shows', async (t) => {
  const files = {
    '.husky/pre-commit': 'lint-staged --fail-on-changes\n',
    ...rc({ 'a.js': ['upper', 'show after'], 'b.js': ['upper', 'git add'] }),
  };
  const [staged, left] = compare(t, sandbox, files, (repo) =>
    ['b.js', 'a.js'].map((name) => observe(repo.stage({ [name]: 'fixme\n' }))),
  );
  t.ok(staged.passed, 'a fix that a task stages itself is no change');
  t.match(left, { passed: false, log: ['after: FIXED '], unstaged: '+FIXED' });
});

t.test("a failure under one config does not stop another's commands", async (t) => {
  const files = {
    '.husky/pre-commit': 'lint-staged --concurrent false\n',
    ...rc({ '*.js': 'show root' }),
    'sub/.lintstagedrc': '"*.js": refuse\n',
  };
  const { log } = compare(t, sandbox, files, (repo) =>
    observe(repo.stage(each(['a.js', 'sub/b.js']))),
  );
  t.strictSame(log, ['refused', 'root: x ']);
});
