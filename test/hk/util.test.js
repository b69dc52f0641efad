import fs from 'node:fs';
import t from 'tap';
import { runBuiltin } from '../../dist/daemon/builtins/run.js';
import { builtinOf } from '../../dist/daemon/config/hk/util/commands.js';
import { enterRepository } from '../../dist/daemon/git/repository.js';
import { needs } from '../support/tools.js';
import { hkJson, hkSandbox, installed, runJson } from './support.js';

const sandbox = hkSandbox(t, { HOOKD_NO_DAEMON: '1' });
const repo = sandbox.repo({ 'Readme.md': '' });
const context = await enterRepository(repo.context());

function util(line, content, name = 'a file') {
  fs.rmSync(repo.path(name), { force: true });
  repo.write({ [name]: content });
  const { action, files } = builtinOf([...line.split(' '), name]);
  return runBuiltin({ ...action, context, files: files.map((path) => ({ path })), standIn: false });
}

t.test('fixers, whose diffs git applies to the same effect', async (t) => {
  const far = `a \n${'b\n'.repeat(9)}c\t`;
  const cases = [
    ['trailing-whitespace', 'é \r\nb\u00a0\n\n ', 'é\nb\n\n'],
    ['trailing-whitespace', far, far.replace(/[ \t]/g, '')],
    ['trailing-whitespace', ' ', ''],
    ['trailing-whitespace', Buffer.from('\xe9 \n', 'latin1')],
    ['end-of-file-fixer', 'a', 'a\n'],
    ['end-of-file-fixer', '\n\n\n', '\n'],
    ['end-of-file-fixer', 'a\r\n\r\n'],
    ['end-of-file-fixer', ''],
    ['mixed-line-ending', 'a\r\nb\r\nc\nd\r', 'a\nb\nc\nd\r'],
    ['mixed-line-ending', 'a\r\nb\r\n'],
    ['fix-smart-quotes', '“a” ‘b’\n', '"a" \'b\'\n'],
    ['fix-byte-order-marker', '\ufeffa\n', 'a\n'],
  ];
  for (const [name, before, after] of cases) {
    const { exitCode, fixes } = await util(`${name} --fix`, before);
    t.same(
      [exitCode, fixes.map((fix) => String(Buffer.from(fix.after)))],
      [0, after === undefined ? [] : [after]],
      name,
    );
    const diff = await util(`${name} --diff`, before);
    t.same([diff.exitCode, diff.fixes], [after === undefined ? 0 : 1, []]);
    if (after === undefined) continue;
    repo.run(['git', 'apply', '--whitespace=nowarn'], { input: diff.output });
    t.equal(repo.read('a file'), after);
  }
});

t.test('checks', async (t) => {
  const cases = [
    ['check-added-large-files --maxkb 1', 'x'.repeat(1025), 'x'.repeat(1024)],
    ['check-merge-conflict --assume-in-merge', 'a\n=======', '========\n'],
    ['check-byte-order-marker', '\ufeff', 'a'],
    ['detect-private-key', ['BEGIN', 'PRIVATE KEY'].join(' '), 'BEGIN PUBLIC KEY'],
    ['python-debug-statements', 'x; breakpoint()\n', '  # import pdb\n'],
    ['check-conventional-commit', 'feat(): x', '# note\nfix(a)!: x'],
    ['check-conventional-commit', 'feat:x', 'fixup! anything'],
    ['check-conventional-commit --allowed-types=a,b', 'feat: x', 'b: x'],
    ...(needs('python3').skip ? [] : [['python-check-ast', 'return 1\n', 'é = 1\n']]),
  ];
  for (const [line, bad, good] of cases) {
    t.same([(await util(line, bad)).exitCode, (await util(line, good)).exitCode], [1, 0], line);
  }
  t.equal((await util('check-case-conflict', '', 'README.md')).exitCode, 1);
  t.equal((await util('check-merge-conflict', '<<<<<<< a\n')).exitCode, 0);
  t.equal((await util('no-commit-to-branch --branch dev,main', '')).exitCode, 1);
  t.equal((await util('no-commit-to-branch --branch dev', '')).exitCode, 0);
});

t.test('in a commit, with no hk installed', async (t) => {
  const steps = {
    spaces: {
      glob: '*.t',
      check_diff: { argv: ['hk', 'util', 'trailing-whitespace', '--diff', '{{files}}'] },
      fix: 'hk util trailing-whitespace --fix {{files}}',
    },
    shebangs: { glob: '*.sh', check: 'hk util check-executables-have-shebangs {{files}}' },
    script: { glob: '*.u', fix: 'true && hk util end-of-file-fixer --fix {{files}}' },
  };
  const own = installed(sandbox, hkJson(steps, { fix: true }));
  own.write({ 'a.sh': 'true\n' }).run(['chmod', '+x', 'a.sh']);
  own.stage({ 'a.t': 'a \n', 'a.u': 'a', 'a.sh': 'true\n' });
  t.match(runJson(own, 'run').steps, [
    { status: 'passed', runner: 'built-in', staged: true },
    { status: 'failed', runner: 'built-in', output: 'a.sh is executable' },
    { status: 'passed', runner: 'process', staged: true },
  ]);
  t.match(own.stage({ 'a.sh': '#!/bin/sh\n' }).commit(), { code: 0 });
  t.same([own.git('show', 'HEAD:a.t'), own.git('show', 'HEAD:a.u')], ['a\n', 'a\n']);
});

t.test('hookd test', async (t) => {
  const write = { '{{tmp}}/a.t': 'a', '{{tmp}}/other': '' };
  const tests = {
    fixes: { run: 'fix', write, expect: { files: { '{{tmp}}/a.t': 'a!' } } },
    checks: {
      fixture: 'sample',
      tmpdir: true,
      files: 'b.t',
      before: 'echo c >> b.t',
      expect: { stdout: 'bc' },
    },
    wrong: { write, after: 'exit 3', expect: { code: 1, stderr: 'x', files: { 'a.t': 'z' } } },
    careless: { write: { 'new.t': '', 'mine.t': '' } },
  };
  const step = { glob: '*.t', check: 'cat {{files}}', fix: 'printf ! >> {{files}}', tests };
  const own = sandbox.repo(
    { ...hkJson({ step }), 'sample/b.t': 'b', 'mine.t': 'mine' },
    { name: 'tested' },
  );
  const { code, stdout } = own.hookd('test');
  t.equal(code, 1);
  t.same(stdout.match(/^\S.*/gm), [
    'ok - step :: fixes',
    'ok - step :: checks',
    'not ok - step :: wrong',
    'not ok - step :: careless',
    '2 passed, 2 failed',
  ]);
  t.match(
    stdout,
    /`after` exited with 3\n.*exit code 0, expected 1\n.*stderr lacks "x"\n.*a.t is not as/,
  );
  t.match(stdout, /would overwrite .*mine.t/);
  t.equal(own.git('status', '-s'), '');
  t.match(own.hookd('test', '--name', 'fixes'), { code: 0, stdout: '1 passed' });
  t.match(own.hookd('test', '--step', 'stpe'), { code: 1, stderr: /No test has the step `stpe`/ });
});
