import fs from 'node:fs';
import t from 'tap';
import { shell } from '../support/hooks.js';
import { localHooks, Sandbox } from '../support/sandbox.js';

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
