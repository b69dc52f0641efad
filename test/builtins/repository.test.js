// The hooks that look at the repository and not only at content.
import fs from 'node:fs';
import t from 'tap';
import { Sandbox } from '../support/sandbox.js';
import { needs } from '../support/tools.js';
import { builtinsIn, compareWithOriginals } from './compare.js';

const python = needs('python3');
const sandbox = new Sandbox(t);
const newRepo = (t, files = { first: 'a\n' }) =>
  sandbox.repo(files, { name: t.name.replace(/\W/g, '-') });

/** Each case is `[exit code, id, files, args]`. The original must agree in every word. */
async function assertVerdicts(t, repo, rows, env) {
  const cases = rows.map(([, id, files = [], args = []]) => ({ id, files, args }));
  const { differences, declined } = await compareWithOriginals(repo, cases, env);
  t.same([...differences, ...declined], [], 'same as the original');
  const run = await builtinsIn(repo, env);
  for (const [index, item] of cases.entries()) {
    t.equal(
      (await run(item)).code,
      rows[index][0],
      [item.id, ...item.args, ...item.files].join(' '),
    );
  }
}

t.test('large files', python, async (t) => {
  const id = 'check-added-large-files';
  const big = (char) => `${char}\n`.repeat(256_001);
  const repo = newRepo(t, {
    old: big('o'),
    moved: big('m'),
    '.gitattributes': '*.bin filter=lfs\n',
  });
  repo
    .stage({ new: big('n'), exact: 'e'.repeat(512_000), 'a.bin': big('b'), 'é big': big('e') })
    .git('mv', 'moved', 'renamed');
  await assertVerdicts(t, repo, [
    [1, id, ['new', 'exact', 'old', 'renamed', 'a.bin']],
    [0, id, ['exact', 'old', 'renamed', 'a.bin']],
    [1, id, ['old', 'a.bin'], ['--enforce-all']],
    [0, id, ['new'], ['--maxkb', '501']],
  ]);
  const run = await builtinsIn(repo);
  t.equal(
    (await run({ id, files: ['renamed'], added: ['renamed'] })).code,
    0,
    'a hint may list a rename',
  );
  t.equal(
    (await run({ id, files: ['é big'] })).code,
    1,
    'a name that git would quote is checked too',
  );
});

t.test('the usual hooks start no git process on clean files', async (t) => {
  const repo = newRepo(t).stage({ 'a.json': '{}\n', script: '#!/bin/sh\n' });
  const run = await builtinsIn(repo, { PATH: repo.path('nothing') });
  const hygiene = [
    'trailing-whitespace',
    'end-of-file-fixer',
    'check-yaml',
    'check-json',
    'check-merge-conflict',
    'check-added-large-files',
    'detect-private-key',
    'mixed-line-ending',
  ];
  for (const id of [...hygiene, 'check-shebang-scripts-are-executable']) {
    t.equal((await run({ id, files: ['a.json'] })).code, 0, id);
  }
  t.equal((await run({ id: 'check-executables-have-shebangs', files: ['script'] })).code, 0);
  t.equal((await run({ id: 'no-commit-to-branch', args: ['-b', 'other'] })).code, 0);
  t.match(
    await run({ id: 'check-case-conflict', files: ['a.json'] }),
    { code: 1, output: /git/ },
    'git is out of reach',
  );
});

t.test('case conflicts', python, (t) => {
  const id = 'check-case-conflict';
  const repo = newRepo(t, { 'dir/a': '1', old: '2', OLD: '3', b: '4' }).stage({ c: '5' });
  return assertVerdicts(t, repo, [
    [0, id, ['c']],
    [1, id, ['DIR/x']],
    [1, id, ['old']],
    [1, id, ['B', 'n', 'N']],
    [1, id, ['Dir']],
  ]);
});

t.test('shebangs', python, async (t) => {
  const [executables, scripts] = [
    'check-executables-have-shebangs',
    'check-shebang-scripts-are-executable',
  ];
  const repo = newRepo(t).stage({
    good: '#!/bin/sh\n',
    "it's off": '#!/bin/sh\n',
    bare: 'a\n',
    plain: 'a\n',
  });
  repo.write({ untracked: '#!/bin/sh\n' }).git('update-index', '--chmod=-x', "it's off");
  repo.git('update-index', '--chmod=+x', 'bare');
  await assertVerdicts(t, repo, [
    [0, executables, ['good']],
    [1, executables, ['plain', 'bare']],
    [0, scripts, ['good', 'plain', 'untracked']],
    [1, scripts, ["it's off"]],
  ]);
  repo.git('config', 'core.fileMode', 'false');
  await assertVerdicts(t, repo, [
    [0, executables, ['plain']],
    [1, executables, ['plain', 'bare']],
  ]);
});

t.test('symlinks', python, (t) => {
  const repo = newRepo(t);
  const targets = {
    good: 'first',
    broken: 'nowhere',
    loop: 'loop',
    'flat one': 'first',
    crlf: 'first',
    real: 'first',
  };
  for (const [name, target] of Object.entries(targets)) fs.symlinkSync(target, repo.path(name));
  repo.git('add', '.');
  repo.commit();
  for (const name of ['flat one', 'crlf', 'real']) fs.rmSync(repo.path(name));
  repo.stage({ 'flat one': 'first', crlf: 'first\r\n', real: 'other' });
  return assertVerdicts(t, repo, [
    [0, 'check-symlinks', ['good', 'first']],
    [1, 'check-symlinks', ['broken', 'loop']],
    [0, 'destroyed-symlinks', ['real', 'first']],
    [1, 'destroyed-symlinks', ['flat one', 'crlf', 'real']],
  ]);
});

t.test('before the first commit', python, (t) => {
  const repo = newRepo(t, null).stage({ a: 'a'.repeat(2000) });
  return assertVerdicts(t, repo, [
    [0, 'destroyed-symlinks', ['a']],
    [0, 'check-case-conflict', ['a']],
    [1, 'check-added-large-files', ['a'], ['--maxkb=1']],
    [1, 'no-commit-to-branch'],
  ]);
});

t.test('submodules', python, async (t) => {
  const id = 'forbid-new-submodules';
  const repo = newRepo(t);
  repo.git(
    'update-index',
    '--add',
    '--cacheinfo',
    `160000,${repo.git('rev-parse', 'HEAD').trim()},sub`,
  );
  await assertVerdicts(t, repo, [
    [1, id, ['sub']],
    [0, id, ['first']],
  ]);
  repo.commit();
  await assertVerdicts(t, repo, [[0, id, ['sub']]]);
  await assertVerdicts(t, repo, [[1, id, ['sub']]], {
    PRE_COMMIT_FROM_REF: 'HEAD~',
    PRE_COMMIT_TO_REF: 'HEAD',
  });
});

t.test('branches', python, async (t) => {
  const id = 'no-commit-to-branch';
  const repo = newRepo(t);
  repo.git('checkout', '-qb', 'release/1');
  await assertVerdicts(t, repo, [
    [0, id],
    [1, id, [], ['-b', 'a', '-brelease/1']],
    [1, id, [], ['--pat', 'rel']],
    [0, id, [], ['-p', '1']],
  ]);
  repo.git('symbolic-ref', 'refs/heads/alias', 'refs/heads/main');
  repo.git('symbolic-ref', 'HEAD', 'refs/heads/alias');
  await assertVerdicts(t, repo, [[1, id]]);
  repo.git('checkout', '-q', '--detach');
  await assertVerdicts(t, repo, [[0, id, [], ['-p', '.*']]]);
});

t.test('conflict markers count only during a merge', python, async (t) => {
  const repo = newRepo(t, { f: 'base\n', title: 'Heading\n=======\n' });
  await assertVerdicts(t, repo, [[0, 'check-merge-conflict', ['title']]]);
  repo.git('branch', 'other');
  repo.stage({ f: 'ours\n' }).commit();
  repo.git('checkout', '-q', 'other');
  repo.stage({ f: 'theirs\n' }).commit();
  repo.run(['git', 'merge', 'main']);
  await assertVerdicts(t, repo, [[1, 'check-merge-conflict', ['f', 'title']]]);
});

t.test('AWS secrets', python, async (t) => {
  const id = 'detect-aws-credentials';
  const repo = newRepo(t).write({
    'plain.ini':
      '# c\n[a]\nAWS_Secret_Access_Key : made-up-one\ns3 =\n  aws_session_token = a\n[b]\naws_session_token =\n',
    'default.ini': '[DEFAULT]\naws_security_token=made-up-one\n[a]\n',
    'headless.ini': 'aws_secret_access_key = made-up-one\n[a]\n',
    'odd.ini': '[a]\naws_secret_access_key = made-up-one\nstray words\n',
    leak: 'key: made-up-one\n',
  });
  const from = (name) => ['--credentials-file', name];
  await assertVerdicts(t, repo, [
    [2, id, ['leak']],
    [0, id, ['leak'], ['--allow-missing-credentials']],
    [1, id, ['first', 'leak'], from('plain.ini')],
    [0, id, ['first'], from('plain.ini')],
    [1, id, ['leak'], from('default.ini')],
    [2, id, ['leak'], from('headless.ini')],
  ]);
  await assertVerdicts(t, repo, [[1, id, ['leak']]], { AWS_SESSION_TOKEN: 'made-up-one' });
  await assertVerdicts(t, repo, [[1, id, ['leak']]], {
    BOTO_CONFIG: '~/plain.ini',
    HOME: repo.dir,
  });
  const run = await builtinsIn(repo);
  const odd = { id, files: ['leak'], args: from('odd.ini') };
  t.match((await run(odd)).declined, /odd\.ini/);
  t.match(await run({ ...odd, standIn: false }), {
    code: 1,
    output: /AWS secret found in leak: made\*/,
  });
});
