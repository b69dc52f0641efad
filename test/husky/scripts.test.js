import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { compare, installHusky, json, observe, project } from '../lint-staged/twins.js';
import { Sandbox } from '../support/sandbox.js';

const sandbox = new Sandbox(t);

t.test('shell, arguments, input, PATH, folder and unstaged work', async (t) => {
  const files = {
    '.husky/pre-commit':
      '#!/usr/bin/env python3\nnote "$0"\nshow tree a.txt\necho added > b.txt; git add b.txt\necho changed >> a.txt\necho said\n[ -z "$FAIL" ]\nnote last\n',
    '.husky/commit-msg': 'show message $1\n',
    '.husky/post-commit': 'note after "$#"\n',
    '.husky/pre-push': 'note push "$1" $(cut -d" " -f1)\n',
    '.husky/helper.sh': 'refuse\n',
  };
  const [passed, failed, skipped, pushed] = compare(t, sandbox, files, (repo) => {
    repo.git('init', '-q', '--bare', '.git/remote');
    repo.stage({ 'a.txt': 'staged\n' }).write({ 'a.txt': 'unstaged\n' });
    return [
      observe(repo),
      observe(repo.stage({ c: '' }), undefined, { FAIL: '1' }),
      observe(repo, undefined, { FAIL: '1', HUSKY: '0' }),
      observe(repo, ['push', '-q', '.git/remote', 'main', 'refs/heads/main:refs/heads/two']),
    ];
  });
  t.same(passed.log, [
    '.husky/pre-commit in /repo: []',
    'tree: unstaged ',
    'last in /repo: []',
    'message: change ',
    'after in /repo: [0]',
  ]);
  t.match(passed.output, 'said');
  t.same([failed.passed, skipped.passed, skipped.log, skipped.output], [false, true, [], '']);
  t.same(pushed.log, ['push in /repo: [.git/remote][refs/heads/main][refs/heads/main]']);
});

t.test('the init file', async (t) => {
  const XDG_CONFIG_HOME = sandbox.folder('config').write({
    'husky/init.sh':
      'export WHO="$(basename "$0") $#"\nlocal_only=1\nfalse\n[ -z "$OFF" ] || export HUSKY=0\n',
  }).dir;
  const files = {
    '.husky/pre-commit': 'lint-staged\n',
    '.husky/commit-msg': 'note "$WHO" "$0" "$local_only" $#\n',
    '.lintstagedrc': `"*.js": sh -c 'note "$WHO"'\n`,
  };
  const [on, off] = compare(t, sandbox, files, (repo) => [
    observe(repo.stage({ 'a.js': '' }), undefined, { XDG_CONFIG_HOME }),
    observe(repo.stage({ 'b.js': '' }), undefined, { XDG_CONFIG_HOME, OFF: '1' }),
  ]);
  t.same(on.log, ['pre-commit 0 in /repo: []', 'commit-msg 1 in /repo: [.husky/commit-msg][][1]']);
  t.notMatch(on.output, 'Backing up', 'hookd served the call');
  t.same(off.log, []);
});

t.test('scripts that husky itself could not run as they are', async (t) => {
  const repo = project(sandbox, { '.husky/pre-commit': '' }).install();
  const script = '#!/usr/bin/env sh\n. "$(dirname -- "$0")/_/husky.sh"\n\nnote é\nnote $0\n';
  const crlf = `\uFEFF${script.replaceAll('\n', '\r\n')}`;
  for (const [index, content] of [script, crlf, Buffer.from(crlf, 'utf16le')].entries()) {
    repo.write({ '.husky/pre-commit': content }).stage({ [index]: '' });
    t.same(observe(repo).log, ['é in /repo: []', '.husky/pre-commit in /repo: []']);
  }
  repo.write({ '.husky/pre-commit': Buffer.from('# caf\xe9\nrefuse\nnote never\n', 'latin1') });
  t.match(observe(repo.stage({ last: '' })), { passed: false, log: { length: 1 } });
});

t.test('under husky 8, a script with no preamble runs by its first line', async (t) => {
  const repo = project(sandbox, {
    '.husky/pre-commit': `#!${process.execPath}\nconsole.log(6 * 7);\n`,
  });
  fs.unlinkSync(repo.path('node_modules/husky'));
  repo
    .write({ 'node_modules/husky/package.json': json({ version: '8.0.3' }) })
    .git('config', 'core.hooksPath', '.husky');
  t.match(repo.install().stage({ a: '' }).commit(), { code: 0, output: /^42$/m });
});

t.test('install, doctor and uninstall after a real husky install', async (t) => {
  const manifest = { scripts: { prepare: 'husky' }, 'lint-staged': { '*.js': 'note js' } };
  const repo = installHusky(
    project(sandbox, { 'package.json': json(manifest), '.husky/pre-commit': 'lint-staged\n' }),
  );
  t.match(repo.hookd('doctor').output, 'husky points git at .husky/_');
  const { output } = repo.hookd('install');
  t.match(
    output,
    /Using \.husky\.\nInstalled pre-commit in \.git\/hookd\/hooks\.\n\nWhat runs now:\n +pre-commit +note\n/,
  );
  t.equal(repo.git('status', '--porcelain'), '');
  t.match(observe(repo.stage({ 'a.js': '' })), {
    log: { length: 1 },
    output: /^\*\.js: note js\.+Passed\n$/,
  });

  repo.write({ '.husky/commit-msg': 'refuse\n' });
  t.notOk(observe(repo.stage({ b: '' })).passed, 'a new script needs no second install');
  t.equal(repo.hookd('doctor').code, 0);

  t.match(repo.hookd('uninstall').output, 'Git looks for hooks in .husky/_ again');
  t.same(
    fs.readdirSync(repo.path('.git/hooks')).filter((name) => path.extname(name) !== '.sample'),
    [],
  );
  t.match(repo.commit().output, 'husky - commit-msg script failed');
});

t.test('scripts in a folder of their own', async (t) => {
  const repo = project(sandbox, {
    'web/hooks/pre-commit': 'note "$0"\n',
    'web/package.json': json({ scripts: { prepare: 'cd .. && husky web/hooks' } }),
  });
  t.match(installHusky(repo, 'web/hooks').hookd('install').output, /Using web\/hooks\./);
  t.same(observe(repo.stage({ a: '' })).log, ['web/hooks/pre-commit in /repo: []']);
});
