import fs from 'node:fs';
import t from 'tap';
import { NODE_INSTALLS } from '../warm/installs.js';
import { shell } from '../support/hooks.js';
import { localHooks, Sandbox } from '../support/sandbox.js';
import { nodeTools } from '../support/tools.js';

t.test('check changes nothing; fix changes files and stages nothing', async (t) => {
  const upper = shell('upper', 'for f; do sed -f rules "$f" > "$f.new"; mv "$f.new" "$f"; done', {
    files: 'txt$',
  });
  const repo = new Sandbox(t)
    .repo({
      ...localHooks([upper]),
      'hookd.yaml': 'repos: [{repo: builtin, hooks: [{id: trailing-whitespace}]}]\n',
      ...{ rules: 's/a/A/\n', 'clean.txt': 'a \n', 'src/edited.txt': '\n' },
    })
    .install();
  repo.write({ 'src/edited.txt': 'a\n', 'new.txt': 'b \n' });
  const contents = () => ['clean.txt', 'src/edited.txt', 'new.txt'].map((name) => repo.read(name));

  t.match(repo.hookd('check'), {
    code: 1,
    stdout: /upper\.+Failed[^]*would change src\/edited.txt\n[^]*would change new.txt/,
    stderr: 'hookd fix',
  });
  t.same(contents(), ['a \n', 'a\n', 'b \n']);

  t.equal(repo.hookd('fix').code, 0);
  t.same(contents(), ['a \n', 'A\n', 'b\n']);
  t.equal(repo.git('diff', '--cached'), '');
  t.same([repo.hookd('check', 'src').code, repo.hookd('check', '--all-files').code], [0, 1]);
});

t.test('check writes nothing through a link', async (t) => {
  const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });
  const append = shell('append', 'for f; do echo fixed >> "$f"; done', { types: ['symlink'] });
  const repo = sandbox.repo({ ...localHooks([append]), target: 'mine\n', 'src/a': '' });
  const outside = sandbox.folder('outside').write({ target: 'mine\n' });
  fs.symlinkSync('../target', repo.path('src/near'));
  fs.symlinkSync(outside.path('target'), repo.path('far'));
  t.match(repo.hookd('check'), { code: 1, stdout: /would change far, target/ });
  t.same([repo.read('target'), outside.read('target')], ['mine\n', 'mine\n']);
});

t.test('check gives copies to a fixer that finds its own files', async (t) => {
  const bin = `${await nodeTools(NODE_INSTALLS.current)}/.bin`;
  const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1', PATH: `${bin}:${process.env.PATH}` });
  const format = { id: 'format', entry: 'prettier --write src', pass_filenames: false };
  const repo = sandbox.repo({ ...localHooks([format]), 'src/old.js': 'a  =  1\n' });
  repo.write({ 'src/new.js': 'b  =  2\n' });
  t.match(repo.hookd('check'), {
    code: 1,
    stdout: /would change src\/old.js, src\/new.js/,
    stderr: 'hookd fix',
  });
  t.same([repo.read('src/old.js'), repo.read('src/new.js')], ['a  =  1\n', 'b  =  2\n']);

  repo.stage(localHooks([shell('unknown', 'echo >> src/old.js', { pass_filenames: false })]));
  t.match(repo.hookd('check'), { code: 1, stdout: /would change src\/old.js/ });
  t.equal(repo.read('src/old.js'), 'a  =  1\n');
});

t.test('a fix that a later failure keeps from being staged is not called staged', async (t) => {
  const config = { '.lintstagedrc': '{"*.txt": ["sed -i.bak s/bad/good/", "false"]}' };
  const repo = new Sandbox(t, { HOOKD_NO_DAEMON: '1' }).repo(config).install();
  t.match(repo.stage({ 'a.txt': 'bad\n' }).commit(), {
    code: 1,
    output: /modified by this hook\n/,
  });
  t.equal(repo.git('show', ':a.txt'), 'bad\n');
});
