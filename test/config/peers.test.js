// The same repository and command under the real tool and under hookd.
import fs from 'node:fs';
import t from 'tap';
import { CLI, localHooks } from '../support/sandbox.js';
import { needs } from '../support/tools.js';
import { CONFIG, manifestOf, sandboxWithPeers } from './support.js';

const HOOKD = [process.execPath, CLI];

t.test('side by side', needs('python3'), async (t) => {
  const sandbox = await sandboxWithPeers(t);
  const bin = sandbox.folder('bin').write({
    note: '#!/bin/sh\nid=$1; shift\necho "$id in ${PWD##*/}: $(printf "[%s]\\n" "$@" | sort | tr -d "\\n")" >> "$LOG"\n',
  });
  Object.assign(sandbox.env, { LOG: bin.path('log'), PATH: `${bin.dir}:${sandbox.env.PATH}` });
  const note = (id, fields) => ({ id, entry: `note ${id}`, require_serial: true, ...fields });

  /** Both must give the same verdict and make the same calls. Returns what the peer did. */
  const agree = (t, peer, repo, args, { env, ordered = true, output = false } = {}) => {
    const [theirs, ours] = [[peer], HOOKD].map((tool) => {
      bin.write({ log: '' });
      const result = repo.run([...tool, ...args], { env });
      const calls = bin.read('log').split('\n').filter(Boolean);
      const stdout = result.stdout.replace(/^(\[(INFO|WARNING)|- duration).*\n/gm, '');
      return {
        code: result.code,
        calls: ordered ? calls : calls.sort(),
        ...(output && { stdout }),
      };
    });
    t.strictSame(ours, theirs, `${peer} ${args.join(' ')} ${JSON.stringify(env) ?? ''}`);
    return theirs;
  };
  const FILES = { 'a.py': 'TODO\n', 'src/b.py': '', 'src/c d.txt': '', 'docs/e.md': '' };

  t.test('pre-commit: keys, variables and hazmat', async (t) => {
    const manifest = manifestOf(note('remote', { args: ['-a'], types: ['python'] }), {
      id: 'script',
      language: 'script',
      entry: 'bin/run.sh one',
      require_serial: true,
    });
    sandbox
      .repo({ ...manifest, 'bin/run.sh': '#!/bin/sh\nnote script "$@"\n' }, { name: 'hooks' })
      .git('tag', 'v1.0');
    const hooks = [
      note('words', {
        entry: `note words "a \\" \\$b" 'c d' e\\ f $'g' '' #h`,
        pass_filenames: false,
      }),
      note('none', { exclude: '' }),
      note('types', { types_or: ['python', 'markdown'], exclude: '(?x) ^src/', alias: 'typed' }),
      note('cd', { entry: 'pre-commit hazmat cd src note cd --', files: '^src/' }),
      note('n1', { entry: 'pre-commit hazmat n1 note n1 -v --', types: ['python'] }),
      note('ignore', { entry: 'pre-commit hazmat ignore-exit-code false' }),
      note('env', { entry: `sh -c 'note env $(env | grep ^PRE_COMMIT)'`, always_run: true }),
    ];
    const config = JSON.parse(localHooks(hooks, { exclude: '^docs/|yaml$' })[CONFIG]);
    const remote = [{ id: 'remote', args: ['-b'] }, { id: 'script' }];
    config.repos.push({ repo: '../hooks', rev: 'v1.0', hooks: remote });
    const repo = sandbox.repo({ ...FILES, [CONFIG]: JSON.stringify(config) }, { name: 'keys' });
    repo.stage({ 'a.py': '' }).commit();

    t.equal(agree(t, 'pre-commit', repo, ['run', '-a'], { output: true }).calls.length, 8);
    const env = { SKIP: 'typed, cd,n1,ignore' };
    const push = [
      '--remote-name',
      'o',
      '--remote-url',
      'u',
      '--local-branch',
      'l',
      '--remote-branch',
      'r',
    ];
    const range = ['--hook-stage', 'push', '--from-ref', 'HEAD~1', '--to-ref', 'HEAD'];
    agree(t, 'pre-commit', repo, ['run', ...range, ...push], { env, output: true });
    agree(t, 'pre-commit', repo, ['run', '--hook-stage', 'post-merge', '--is-squash-merge', '1']);
    t.equal(agree(t, 'pre-commit', repo, ['hazmat', 'cd', 'src', 'note', '--', 'a.py']).code, 1);
  });

  t.test('pre-commit: meta, pygrep and fail', async (t) => {
    const hooks = [
      {
        id: 'todo',
        language: 'pygrep',
        entry: 'to ?do',
        args: ['-i'],
        types: ['python'],
        exclude: '\\.md$',
      },
      { id: 'never', language: 'fail', entry: "don't add these", files: '\\.(md|rej)$' },
      { id: 'idle', entry: 'true', types: ['rust'] },
      { id: 'useful', entry: 'true', exclude: '^src/' },
    ];
    const config = JSON.parse(localHooks(hooks, { exclude: '^gone/' })[CONFIG]);
    const meta = [
      { id: 'check-hooks-apply' },
      { id: 'check-useless-excludes' },
      { id: 'identity', files: 'md$' },
    ];
    config.repos.push({ repo: 'meta', hooks: meta });
    const repo = sandbox.repo({ ...FILES, [CONFIG]: JSON.stringify(config) }, { name: 'meta' });
    t.match(
      agree(t, 'pre-commit', repo, ['run', '-a'], { output: true }).stdout,
      /idle does not apply/,
    );
  });

  t.test('prek: keys and groups', async (t) => {
    const hook = (id, keys) =>
      `[[repos.hooks]]\nid = "${id}"\nname = "${id}"\nlanguage = "system"\n${keys}\n`;
    const toml = [
      'default_env = { A = "top", B = "top" }\npriorities = { early = 0 }\nexclude = { glob = "*.toml" }\n',
      '[[repos]]\nrepo = "local"\n',
      hook(
        'glob',
        'entry = "note glob"\nfiles = { glob = ["src/**/*.py", "*.md"] }\ngroups = ["x"]\npriority = 7\nrequire_serial = true',
      ),
      hook(
        'shell',
        `entry = 'note shell $A $B $PREK_HOOK_STAGE "$@"'\nshell = "bash"\nenv = { B = "own" }\nargs = ["a b"]\nfiles = '(?<n>md)\\z'\ngroups = ["x", "y"]`,
      ),
      hook(
        'deleted',
        'entry = "note deleted"\ninclude_deleted = true\ntypes = ["python"]\npriority = "early"\nrequire_serial = true',
      ),
      hook(
        'one',
        `entry = "sh -c 'note one $#' -"\npass_filenames = 1\nrequire_serial = true\ngroups = ["y"]`,
      ),
      hook(
        'manual',
        'entry = "note manual"\npass_filenames = false\nstages = ["manual"]\ngroups = ["y"]',
      ),
    ].join('');
    const repo = sandbox.repo({ ...FILES, 'prek.toml': toml }, { name: 'prek' });
    t.equal(agree(t, 'prek', repo, ['run', '-a']).calls.length, 7);
    for (const args of [
      ['--group', 'x', '--no-group', 'y'],
      ['--require-group', 'x', '--require-group', 'y', '--stage', 'pre-commit'],
      ['--group', 'y', '--skip', 'shell'],
      ['--group', '@ungrouped'],
      ['--group', 'none'],
      ['glob', 'deleted'],
    ]) {
      agree(t, 'prek', repo, ['run', '-a', ...args]);
    }
    agree(t, 'prek', repo, ['run', '-a'], { env: { PREK_SKIP: 'one', SKIP: 'glob' } });
    repo.git('rm', '-q', 'a.py');
    t.same(agree(t, 'prek', repo, ['run']).calls, ['deleted in prek: [a.py]']);
    repo.commit();
    agree(t, 'prek', repo, ['run', '--last-commit']);
  });

  t.test('prek: stage_fixed and hide_status', async (t) => {
    const fix = {
      id: 'fix',
      entry: `sh -c 'echo fixed > "$1"' -`,
      files: 'py$',
      stage_fixed: true,
    };
    const repo = sandbox.repo(localHooks([fix, note('idle', { files: 'x$' })]), { name: 'fixed' });
    sandbox.folder('home/.config/prek').write({ 'prek.toml': 'hide_status = ["skipped"]' });
    for (const tool of [['prek'], HOOKD]) {
      t.equal(repo.stage({ 'a.py': 'raw\n' }).run([...tool, 'run']).code, 1, 'only in a commit');
      repo.run([...tool, 'install']);
      const { code, output } = repo.stage({ 'a.py': 'raw\n' }).commit();
      t.same([code, repo.git('show', 'HEAD:a.py'), /idle/.test(output)], [0, 'fixed\n', false]);
      repo.git('reset', '-q', '--hard', 'HEAD~1');
    }
    fs.rmSync(`${sandbox.home}/.config/prek`, { recursive: true });
  });

  t.test('prek: workspaces', async (t) => {
    const project = (dir, top) => ({
      [`${dir}/${CONFIG}`]: localHooks(
        [note('all', { types: ['python'] }), note('txt', { files: '^f.txt' })],
        top,
      )[CONFIG],
      [`${dir}/f.py`]: '',
      [`${dir}/f.txt`]: '',
    });
    const repo = sandbox.repo(
      {
        ...project('.', { exclude: '^app/f' }),
        ...project('app'),
        ...project('app/alone', { orphan: true }),
        ...project('lib'),
        ...project('vendor'),
        '.prekignore': 'vendor/\n',
      },
      { name: 'workspace' },
    );
    const any = { ordered: false };
    t.equal(agree(t, 'prek', repo, ['run', '-a'], any).calls.length, 8);
    for (const args of [['app/'], ['lib:txt', '.:all'], ['all', '--skip', 'app/alone/']]) {
      agree(t, 'prek', repo, ['run', '-a', ...args], any);
    }
    agree(t, 'prek', repo, ['run', '-a'], { ...any, env: { SKIP: 'app/,lib:all' } });
    agree(t, 'prek', repo, ['run', '-a', '-c', CONFIG]);
    agree(t, 'prek', repo, ['run', '--files', 'app/f.py']);
    for (const args of [[], ['-v', 'lib/'], ['--language', 'python']]) {
      agree(t, 'prek', repo, ['list', ...args], { output: true });
    }
    agree(t, 'prek', repo, ['util', 'identify', 'f.py', 'app', 'gone'], { output: true });
  });
});
